/** Beside the plot: what changed, and how the selection's neighbours change over time. */

import { h } from "../dom.ts";
import { counted } from "../numbers.ts";
import type { State } from "../state.ts";
import { MOST_LINES, scoreChart } from "./chart.ts";
import { findingList } from "./finding-list.ts";
import { highlightSelection, MOST_HIGHLIGHTED } from "./keys.ts";
import { moverList } from "./mover-list.ts";
import type { Tooltip } from "./tooltip.ts";
import { button, heading, numberField } from "./widgets.ts";

export function sidebar(state: State, tooltip: Tooltip): HTMLElement | null {
  const { findings, movers, hasEmbeddings } = state.scene;
  const list = findings ? findingList(state, findings) : movers && moverList(state, movers);
  const selection = hasEmbeddings && selectionPanel(state, tooltip);
  return list && h("div", { class: "dygetviz-side" }, list, selection);
}

export function selectionCount(state: State): HTMLElement {
  const element = h("span", { class: "dygetviz-count", "aria-live": "polite" });
  state.watch(() => {
    const { length } = state.selection.value;
    const only = length === 1 && state.scene.names[state.selection.value[0]];
    const none = state.scene.hasEmbeddings ? "Selection" : "";
    element.textContent = only || (length ? `${counted(length, "node")} selected` : none);
  });
  return element;
}

function selectionPanel(state: State, tooltip: Tooltip): HTMLElement {
  const status = h("div", { class: "dygetviz-status dygetviz-muted", role: "status" });
  const keep = button("", () => highlightSelection(state));
  const scores = button("Scores", () => (state.finding.value = null));
  scores.title = "Close the finding, and show Jaccard and RBO";
  const clear = button("Clear the selection", () => state.select([]), "M4 4l8 8M12 4l-8 8");
  const charts = h(
    "div",
    {},
    heading("Jaccard", numberField(state, "n", state.n, 1, 1000, 1)),
    scoreChart(state, tooltip, "jaccard", "Jaccard"),
    heading("RBO", numberField(state, "p", state.p, 0.01, 0.99, 0.01)),
    scoreChart(state, tooltip, "rbo", "RBO"),
  );
  state.watch(() => {
    const { length } = state.selection.value;
    // There is room for the partners or the charts, not for both.
    const folded = !!state.finding.value;
    [scores.hidden, status.hidden] = [!folded, folded];
    [clear.hidden, charts.hidden] = [!length, !length || folded];
    keep.textContent = length ? "Highlight" : "Clear highlights";
    keep.hidden = length ? length > MOST_HIGHLIGHTED : !state.highlight.value.length;
    status.textContent = describe(state);
  });
  return h(
    "section",
    { "aria-label": "Selection" },
    heading(selectionCount(state), scores, keep, clear),
    status,
    charts,
  );
}

function describe(state: State): string {
  const { selection, covered, live, answer, n, p } = state;
  const [wanted, known] = [selection.value.length, covered.value?.nodes.length ?? 0];
  if (!wanted)
    return "Click a node, or Shift-drag around some, to see how their neighbours change.";
  if (!state.lastSnapshot) return "Change needs two snapshots.";
  if (known === wanted) {
    return `1 is the same neighbours as before, 0 all new.${known > MOST_LINES ? " Median and middle half." : ""}`;
  }
  const part = known ? `From ${counted(known, "node")} of these. ` : "";
  if (live.value) return `${part}Computing…`;
  const stored = answer.value;
  return stored && (stored.n !== n.value || stored.p !== p.value)
    ? `Values are stored for n = ${stored.n} and p = ${stored.p}; others need a running kernel.`
    : `${part}${known ? "The rest need" : "These nodes need"} a running kernel.`;
}
