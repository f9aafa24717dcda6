/** Who moves furthest, among vectors that have no graph, and too few snapshots to test. */

import { css } from "../channels.ts";
import { h, swatch } from "../dom.ts";
import { short } from "../numbers.ts";
import { type Movers, when } from "../scene.ts";
import type { State } from "../state.ts";
import { aside, button, heading, pointsAt } from "./widgets.ts";

const untested = (needed: number) =>
  `Not tested against chance: that takes a node with vectors in ${needed} snapshots, or a graph. ` +
  "Size 0 is no change, and 1.41 a move to an unrelated place.";

export function moverList(state: State, { top, needed }: Movers): HTMLElement {
  const { names } = state.scene;
  const rows = top.map(({ node, snapshot, change }) => {
    const row = button("", () => {
      state.seek([node]);
      state.goTo(snapshot);
    });
    const dot = swatch("");
    row.append(
      dot,
      h("span", {}, names[node]),
      h("span", { class: "dygetviz-muted" }, when(state.scene, snapshot)),
      h("span", { class: "dygetviz-amount" }, change < 0.01 ? short(change) : change.toFixed(2)),
    );
    pointsAt(state, row, node);
    state.watch(() => {
      dot.style.background = css(state.colorOf.value(node, snapshot));
      row.ariaPressed = `${!!state.selected.value[node]}`;
    });
    return row;
  });
  const about = rows.length ? untested(needed) : "No vector moves by more than rounding.";
  return h(
    "div",
    { role: "region", "aria-label": "Top movers" },
    heading("Top movers"),
    h(
      "div",
      { class: "dygetviz-scroll" },
      aside(about),
      h("div", { class: "dygetviz-movers" }, ...rows),
    ),
  );
}
