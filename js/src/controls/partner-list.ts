/** One selected node's real partners: the weight of each now, and through time. */

import { computed, type ReadonlySignal, signal } from "@preact/signals-core";
import { drawing, fill, h } from "../dom.ts";
import { clamp, counted, grouped, short } from "../numbers.ts";
import { timeOf, when } from "../scene.ts";
import type { State } from "../state.ts";
import { type History, lacksSome, partnersOf, type Ties } from "../ties.ts";
import type { Tooltip } from "./tooltip.ts";
import { aside, button, checkbox, heading, nodeButton } from "./widgets.ts";

const [FIRST_ROWS, MORE_ROWS] = [8, 50];

/** The ties of the whole selection, or why they are not there. */
export function tiesOrReason({ covered, selection, live }: State): Ties | string {
  const ties = covered.value?.nodes.length === selection.value.length && covered.value.answer.ties;
  return ties || (live.value ? "Computing…" : "The partners need a running kernel.");
}

export function partnerList(
  state: State,
  nodes: ReadonlySignal<Int32Array>,
  tooltip: Tooltip,
): HTMLElement {
  const { scene, snapshot } = state;
  const room = signal(FIRST_ROWS);
  const [status, list] = [aside(), h("div", { role: "list" })];
  const more = button("Show more", () => (room.value += MORE_ROWS));
  const element = h(
    "div",
    { role: "region", class: "dygetviz-partners", "aria-label": "Real partners" },
    heading("Real partners", checkbox(state, "Draw ties", state.edgesShown)),
    status,
    list,
    more,
  );
  const found = computed(() => {
    const ties = nodes.value.length === 1 ? tiesOrReason(state) : "";
    if (typeof ties === "string") return ties;
    const histories = partnersOf(ties, nodes.value[0], !!scene.graph?.directed);
    let heaviest = 0;
    for (const { weights } of histories) {
      for (const weight of weights.values()) heaviest = Math.max(heaviest, Math.abs(weight));
    }
    return { ties, histories, heaviest, rows: new Map<History, HTMLElement>() };
  });

  state.watch(() => {
    element.hidden = nodes.value.length !== 1;
    room.value = FIRST_ROWS;
  });
  state.watch(() => {
    const known = found.value;
    if (typeof known === "string") {
      [status.textContent, more.hidden] = [known, true];
      return fill(list);
    }
    const { ties, histories, heaviest, rows } = known;
    const now = ({ weights }: History) => Math.abs(weights.get(snapshot.value) ?? 0);
    const shown = histories.toSorted((a, b) => now(b) - now(a)).slice(0, room.value);
    const items = shown.map((history) => {
      const name =
        scene.names[history.partner] ?? ties.undrawn[history.partner - scene.names.length];
      const item = rows.get(history) ?? row(state, tooltip, history, name, heaviest);
      const [weight, cell] = [history.weights.get(snapshot.value), item.lastElementChild];
      if (cell) cell.textContent = short(weight ?? Number.NaN);
      cell?.classList.toggle("dygetviz-negative", !!weight && weight < 0);
      rows.set(history, item);
      return item;
    });
    if (items.length !== list.children.length || items.some((item, i) => item !== list.children[i]))
      fill(list, ...items);
    list.style.setProperty("--dv-now", `${(100 * (snapshot.value + 0.5)) / scene.times.length}%`);
    const count = (some: History[]) => new Set(some.map(({ partner }) => partner)).size;
    const current = count(histories.filter(({ weights }) => weights.has(snapshot.value)));
    status.textContent =
      `${counted(current, "partner")} ${when(scene, snapshot.value)}, ` +
      `${grouped(count(histories))} in all. Each has its weight through time, and now.` +
      (lacksSome(ties, nodes.value) ? " The lighter ties are left out, so there are more." : "");
    more.hidden = shown.length === histories.length;
    more.textContent = `Show more (${grouped(histories.length - shown.length)} left)`;
  });
  return element;
}

function row(
  state: State,
  tooltip: Tooltip,
  { partner, way, weights }: History,
  name: string,
  heaviest: number,
): HTMLElement {
  const { length } = state.scene.times;
  const width = Math.max(0.85, length / 100);
  // Heights follow the square root, so that one burst does not flatten all the rest.
  const bars = (negative: boolean) =>
    [...weights]
      .filter(([, weight]) => weight < 0 === negative)
      .map(([at, weight]) => {
        const height = Math.max(0.12, Math.sqrt(Math.abs(weight) / heaviest));
        return `M${at} 1h${width}v${-height}h${-width}z`;
      })
      .join("");
  const chart = drawing("dygetviz-history", `0 0 ${length} 1`, bars(false), bars(true));
  chart.setAttribute("preserveAspectRatio", "none");
  const snapshotAt = (event: MouseEvent) => {
    const box = chart.getBoundingClientRect();
    return clamp(Math.floor(((event.clientX - box.left) / box.width) * length), 0, length - 1);
  };
  chart.addEventListener("click", (event) => state.goTo(snapshotAt(event)));
  chart.addEventListener("pointerleave", () => tooltip.hide());
  chart.addEventListener("pointermove", (event) => {
    const at = snapshotAt(event);
    const weight = weights.has(at) ? short(weights.get(at) ?? 0) : "no tie";
    tooltip.show(event, `${way} ${name}`.trim(), [[timeOf(state.scene, at), weight]]);
  });
  const label = nodeButton(state, partner, name);
  label.title = name;
  if (way) label.prepend(h("small", {}, `${way} `));
  return h("div", { role: "listitem" }, label, chart, h("span", { class: "dygetviz-amount" }));
}
