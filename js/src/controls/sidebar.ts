/** Beside the plot: what changed, and what there is to say about the selection. */

import { computed } from "@preact/signals-core";
import { h } from "../dom.ts";
import { counted } from "../numbers.ts";
import type { State } from "../state.ts";
import { findingList } from "./finding-list.ts";
import { highlightSelection, MOST_HIGHLIGHTED } from "./keys.ts";
import { moverList } from "./mover-list.ts";
import { neighborTable } from "./neighbors.ts";
import { partnerList } from "./partner-list.ts";
import { scoreCharts } from "./scores.ts";
import { selectionSummary } from "./summary.ts";
import type { Tooltip } from "./tooltip.ts";
import { aside, button, CLOSE, heading } from "./widgets.ts";

export function sidebar(state: State, tooltip: Tooltip): HTMLElement {
  const { findings, movers } = state.scene;
  const list = findings ? findingList(state, findings) : movers && moverList(state, movers);
  return h("div", { class: "dygetviz-side" }, list, selectionPanel(state, tooltip));
}

function selectionPanel(state: State, tooltip: Tooltip): HTMLElement {
  const { names, graph, hasEmbeddings } = state.scene;
  // There is room for an open finding or for the details, not for both.
  const described = computed(() =>
    state.finding.value ? new Int32Array() : state.selection.value,
  );
  const count = h("span", { class: "dygetviz-count", "aria-live": "polite" });
  const keep = button("", () => highlightSelection(state));
  const unfold = button("Details", () => (state.finding.value = null));
  unfold.title = "Close the finding, and describe its nodes";
  const clear = button("Clear the selection", () => state.select([]), CLOSE);
  const hint = aside("Click a node, or Shift-drag around some, to learn about them.");
  const summary = selectionSummary(state, described);
  const details = h(
    "div",
    { class: "dygetviz-scroll" },
    graph && partnerList(state, described, tooltip),
    ...summary.above,
    hasEmbeddings && scoreCharts(state, tooltip),
    summary.below,
    hasEmbeddings && neighborTable(state, described),
  );
  const panel = h(
    "div",
    { role: "region", class: "dygetviz-selection", "aria-label": "Selection" },
    heading(count, unfold, keep, clear),
    hint,
    details,
  );
  state.watch(() => {
    const { length, 0: first } = state.selection.value;
    count.textContent =
      length > 1 ? `${counted(length, "node")} selected` : length ? names[first] : "Selection";
    [unfold.hidden, clear.hidden, hint.hidden] = [!state.finding.value, !length, length > 0];
    keep.textContent = length ? "Highlight" : "Clear highlights";
    keep.hidden = length ? length > MOST_HIGHLIGHTED : !state.highlight.value.length;
  });
  state.watch(() => {
    details.hidden = !described.value.length;
    details.scrollTop = 0;
    panel.classList.toggle("dygetviz-unfolded", !details.hidden);
  });
  return panel;
}
