/** A column for each node of one snapshot, a row for each orbit; darker is more often. */

import { batch, computed, signal } from "@preact/signals-core";
import { css } from "../../channels.ts";
import { checkbox, choice, menu } from "../../controls/widgets.ts";
import { h } from "../../dom.ts";
import { short } from "../../numbers.ts";
import { range, rowStatistic } from "../../pixels/order.ts";
import { Pixels } from "../../pixels/pixels.ts";
import { grey, type Scale } from "../../pixels/scale.ts";
import type { Source, Table } from "../../pixels/table.ts";
import { timeOf } from "../../scene.ts";
import type { View, ViewContext } from "../../view.ts";

interface Counts extends Table {
  snapshot: number;
  nodes: Int32Array;
  values: Float64Array;
}

interface Data extends Counts {
  /** Whether it starts out moving with the time. */
  follows: boolean;
}

/** The orbits of up to four nodes; the other 58 have no everyday names. */
const PLACES = (
  "edge,end of a 3-path,middle of a 3-path,triangle,end of a 4-path,middle of a 4-path," +
  "leaf of a star,centre of a star,4-cycle,tail of a paw,side of a paw,centre of a paw," +
  "tip of a diamond,waist of a diamond,4-clique"
).split(",");

const largest = ({ values }: Counts) => values.reduce((a, b) => Math.max(a, b), 0);

/** The counts on show, which Python replaces as time moves while `follows` is on. */
function following(data: Data, { state, ask }: ViewContext) {
  const [table, follows, notice] = [signal<Counts>(data), signal(data.follows), signal("")];
  const [busy, tried] = [signal(false), signal(data.snapshot)];
  state.watch(() => {
    const snapshot = state.snapshot.value;
    if (busy.value) return;
    const stale = follows.value && snapshot !== table.value.snapshot;
    if (!stale) notice.value = "";
    else if (!state.live.value) notice.value = "Another snapshot needs a running kernel";
    else if (snapshot !== tried.peek()) {
      [busy.value, tried.value, notice.value] = [true, snapshot, "Counting…"];
      ask<Counts>({ snapshot })
        .then((counts) => (table.value = counts))
        .catch((error) => (notice.value = error.message))
        .finally(() => (busy.value = false));
    }
    if (!stale) tried.value = -1;
  });
  return { table, follows, notice };
}

function mount(data: Data, context: ViewContext): void {
  const { state, tools } = context;
  const { names, views } = state.scene;
  const { table, follows, notice } = following(data, context);
  const nodeOf = (column: number) => table.value.nodes[column];
  const columns = computed(() => {
    const { nodes, snapshot } = table.value;
    return range(nodes.length).filter((column) => state.shown.value(nodes[column], snapshot));
  });
  const shading = signal("logarithmic");
  // Views side by side share one scale, so that their greys can be compared.
  const others = views.filter(({ name }) => name === "graphlets");
  const shared = Math.max(1, ...others.map((view) => largest(view.data as Counts)));
  const scale = computed<Scale>(() => {
    const color = grey(state.theme.value);
    const most = Math.max(shared, largest(table.value));
    const ends: Scale["ends"] = ["0", `${short(most)} (${shading.value})`];
    if (shading.value === "linear") return { color, ends, share: (value) => value / most };
    if (shading.value === "logarithmic") {
      return { color, ends, share: (value) => Math.log1p(value) / Math.log1p(most) };
    }
    const tops = rowStatistic(table.value, columns.value, "maximum");
    return {
      color,
      ends: ["0", "most in its row"],
      share: (value, row) => value / (tops[row] || 1),
    };
  });
  const source: Source = {
    table,
    columns,
    scale,
    notice,
    noun: "node",
    natural: "node order",
    order: "PageRank",
    clustering: { epsTime: 0, minSize: 5, separate: false },
    question: () => ({ snapshot: table.value.snapshot, columns: columns.value }),
    nameOf: (column) => names[nodeOf(column)],
    colorOf: (column) => css(state.colorOf.value(nodeOf(column), table.value.snapshot)),
    facts(column, row) {
      const { rows, values } = table.value;
      const place = PLACES[Number(rows[row])] ?? "five nodes";
      return [[`orbit ${rows[row]} (${place})`, short(values[column * rows.length + row])]];
    },
    current: computed(() => table.value.nodes.indexOf(state.hover.value)),
    chosen: computed(() => {
      const selected = state.selected.value;
      return state.selection.value.length ? (column) => selected[nodeOf(column)] > 0 : null;
    }),
    hover(column) {
      state.hover.value = column < 0 ? -1 : nodeOf(column);
    },
    pick: (picked, mode) =>
      batch(() => {
        state.select(picked.map(nodeOf), mode);
        state.hover.value = -1;
        if (picked.length && !follows.value) state.goTo(table.value.snapshot);
      }),
  };
  new Pixels(source, context, "How often each node takes each orbit of the graphlets");
  const shadings = ["logarithmic", "linear", "by row"].map((name): [string, string] => [
    name,
    name,
  ]);
  tools.lastChild?.before(
    menu(
      state,
      "Show",
      choice(state, "Grey", shading, shadings),
      checkbox(state, "Follow the time", follows),
    ),
  );
  const when = h("span", { class: "dygetviz-muted" });
  tools.before(when);
  state.watch(() => {
    when.textContent = timeOf(state.scene, table.value.snapshot);
  });
}

export default {
  guide: [
    [
      "Graphlets",
      "A column is a node and a row a place in a small pattern of ties. The stronger the shade, the more often the node takes that place.",
    ],
  ],
  mount,
} satisfies View<Data>;
