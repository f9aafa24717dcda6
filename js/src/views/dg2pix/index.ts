/** A column for each interval of time, a row for each dimension of its graph's vector. */

import { computed, signal } from "@preact/signals-core";
import { button, checkbox, choice, menu } from "../../controls/widgets.ts";
import { h } from "../../dom.ts";
import { quantile, short } from "../../numbers.ts";
import { rowStatistic } from "../../pixels/order.ts";
import { Pixels } from "../../pixels/pixels.ts";
import { diverging, type Scale } from "../../pixels/scale.ts";
import { linkedInTime } from "../../pixels/spans.ts";
import type { Source, Table } from "../../pixels/table.ts";
import type { Span } from "../../state.ts";
import type { View, ViewContext } from "../../view.ts";
import { contextBar } from "./context.ts";
import { Intervals } from "./intervals.ts";
import "./style.css";

interface Data extends Table {
  /** What 1 in `values` stands for. */
  unit: number;
  /** Learned vectors share most of their length, which would hide how they differ. */
  learned: boolean;
  levels: { name: string; starts: Int32Array }[];
}

/** It opens at the finest level that has about a pixel for each column. */
const MOST_AT_FIRST = 1024;
const SAMPLED_COLUMNS = 400;
const DOWN = "M2.5 2.5h11M8 5v5M5.5 8 8 10.5 10.5 8M2.5 13.5h4M9.5 13.5h4";
const UP = "M2.5 2.5h11M8 11V6M5.5 8 8 5.5 10.5 8M2.5 13.5h4M9.5 13.5h4";

/** Full colour for all but the most extreme hundredth of the values. */
function limitOf({ rows, values }: Table, columns: number[], middles: number[]): number {
  const step = Math.ceil(columns.length / SAMPLED_COLUMNS);
  const sizes = columns
    .filter((_, at) => at % step === 0)
    .flatMap((column) =>
      middles.map((mid, row) => Math.abs(values[column * rows.length + row] - mid)),
    );
  return quantile(Float32Array.from(sizes).sort(), 0.99) || 1;
}

function mount(data: Data, context: ViewContext): void {
  const { state, body, tools } = context;
  const intervals = new Intervals(data.levels.map(({ starts }) => starts));
  const levelNames = data.levels.map(({ name }) => name);
  const opening = data.levels.findIndex(({ starts }) => starts.length <= MOST_AT_FIRST);
  const cut = signal(intervals.level(opening));
  const [period, centred] = [signal<Span | null>(null), signal(data.learned)];
  const columns = computed(() => {
    const [from, to] = period.value ?? [0, Infinity];
    return cut.value.filter((at) => intervals.spans[at][0] <= to && from <= intervals.spans[at][1]);
  });
  /** The level of all the intervals, or -1 for a mix. */
  const level = signal(opening);
  state.watch(() => {
    if (level.value >= 0) cut.value = intervals.level(level.value);
  });
  const scale = computed<Scale>(() => {
    const centre = centred.value && columns.value.length > 1;
    const middles = rowStatistic(data, columns.value, "mean").map((mean) => (centre ? mean : 0));
    const limit = limitOf(data, columns.value, middles);
    const end = Number((limit * data.unit).toPrecision(2));
    return {
      share: (value, row) => 0.5 + (value - middles[row]) / (2 * limit),
      color: diverging(state.theme.value),
      ends: [`${centre ? "row mean " : ""}−${end}`, `+${end}`],
    };
  });
  const source: Source = {
    ...linkedInTime(state, columns, (column) => intervals.spans[column]),
    table: signal(data),
    columns,
    scale,
    noun: "interval",
    hidesEmptyRows: true,
    clustering: { epsTime: 0, minSize: 5, separate: true },
    storedFits: () => level.value >= 0 && !period.value,
    question: () => ({ columns: columns.value }),
    facts: (column, row) => [
      [`dimension ${row}`, short(data.values[column * data.rows.length + row] * data.unit)],
      ["level", levelNames[intervals.levelOf[column]]],
    ],
  };
  const pixels = new Pixels(source, context, "The graph vector of each interval of time");
  body.append(contextBar({ source, pixels, intervals, levelNames, cut, period }, context));

  /** The chosen intervals or, with none, all that are on show. */
  const targets = computed(() => {
    const shown = new Set(columns.value);
    return source.chosen.value ?? ((column: number) => shown.has(column));
  });
  const rescale = (way: "drillDown" | "rollUp") => {
    const next = intervals[way](cut.value, targets.value);
    const levels = new Set(next.map((column) => intervals.levelOf[column]));
    level.value = levels.size > 1 ? -1 : intervals.levelOf[next[0]];
    cut.value = next;
  };
  const down = button("Drill down (↓)", () => rescale("drillDown"), DOWN);
  const up = button("Roll up (↑)", () => rescale("rollUp"), UP);
  const everything = button("All of time", () => (period.value = null));
  state.watch(() => {
    down.disabled = !cut.value.some((at) => intervals.levelOf[at] > 0 && targets.value(at));
    up.disabled = level.value === levelNames.length - 1;
    everything.hidden = !period.value;
  });
  state.onClose(period.subscribe(() => pixels.window.reset()));
  pixels.surface.canvas.addEventListener("keydown", (event) => {
    const pressed = event.shiftKey ? undefined : { ArrowDown: down, ArrowUp: up }[event.key];
    if (!pressed) return;
    event.preventDefault();
    pressed.click();
  });
  const levels = levelNames.map((name, at): [number, string] => [at, name]);
  const chooser = choice(state, "Level", level, [...levels, [-1, "mixed"]]);
  chooser.querySelector("option:last-child")?.setAttribute("disabled", "");
  tools.prepend(everything, chooser, h("span", {}, down, up));
  tools.lastChild?.before(
    menu(state, "Show", checkbox(state, "Subtract each row's mean", centred)),
  );
}

export default {
  wide: true,
  guide: [
    [
      "dg2pix",
      "A column is the whole network of one period, as a vector. Columns that look alike are similar networks.",
    ],
  ],
  mount,
} satisfies View<Data>;
