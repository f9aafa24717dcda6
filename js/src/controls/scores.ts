/** Jaccard and RBO of the selection over time. */

import type { Score } from "../answers.ts";
import { h } from "../dom.ts";
import { counted } from "../numbers.ts";
import type { State } from "../state.ts";
import { MOST_LINES, scoreChart } from "./chart.ts";
import type { Tooltip } from "./tooltip.ts";
import { heading, numberField } from "./widgets.ts";

export function scoreCharts(state: State, tooltip: Tooltip): HTMLElement {
  const status = h("div", { class: "dygetviz-status dygetviz-muted", role: "status" });
  state.watch(() => {
    status.textContent = describe(state);
  });
  const chart = (score: Score, label: string, setting: HTMLElement) =>
    h("div", {}, heading(label, setting), scoreChart(state, tooltip, score, label));
  return h(
    "div",
    { class: "dygetviz-scores" },
    chart("jaccard", "Jaccard", numberField(state, "n", state.n, 1, 1000, 1)),
    chart("rbo", "RBO", numberField(state, "p", state.p, 0.01, 0.99, 0.01)),
    status,
  );
}

function describe(state: State): string {
  const { selection, covered, live, answer, n, p } = state;
  const [wanted, known] = [selection.value.length, covered.value?.nodes.length ?? 0];
  if (!wanted) return "";
  if (!state.lastSnapshot) return "Change needs two snapshots.";
  if (known === wanted && !answer.value?.draft) {
    return `1 is the same neighbours as before, 0 all new.${known > MOST_LINES ? " Median and middle half." : ""}`;
  }
  const part = known ? `From ${counted(known, "node")} of these. ` : "";
  if (live.value) return `${part}Computing…`;
  const stored = answer.value;
  return stored && (stored.n !== n.value || stored.p !== p.value)
    ? `Values are stored for n = ${stored.n} and p = ${stored.p}; others need a running kernel.`
    : `${part}${known ? "The rest need" : "These nodes need"} a running kernel.`;
}
