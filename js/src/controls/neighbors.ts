/** One selected node's nearest neighbours in each snapshot, with who came and who went. */

import { computed, type ReadonlySignal } from "@preact/signals-core";
import { css } from "../channels.ts";
import { fill, h, swatch } from "../dom.ts";
import { timeOf } from "../scene.ts";
import type { State } from "../state.ts";
import { aside, button, nodeButton } from "./widgets.ts";

/** A long history is shown this many snapshots at a time, around the current one. */
const PAGE = 40;

export function neighborTable(state: State, nodes: ReadonlySignal<Int32Array>): HTMLElement {
  const { names, times } = state.scene;
  const title = h("span", { class: "dygetviz-title" });
  const key = aside();
  const columns = h("div", { class: "dygetviz-columns" });
  const element = h(
    "div",
    { role: "region", class: "dygetviz-neighbors", "aria-label": "Nearest neighbours" },
    h("div", { class: "dygetviz-head" }, title),
    key,
    columns,
  );
  const page = computed(() => Math.floor(state.snapshot.value / PAGE) * PAGE);

  function entry(
    node: number,
    snapshot: number,
    change: "stayed" | "arrived" | "left",
  ): HTMLElement {
    const name = names[node] ?? state.answer.peek()?.undrawn[node - names.length];
    const row = nodeButton(state, node, "");
    row.dataset.change = change;
    row.title = change === "stayed" ? name : `${name} ${change}`;
    const sign = { stayed: "", arrived: "+", left: "−" }[change];
    row.append(swatch(css(state.colorOf.value(node, snapshot))), h("span", {}, name), sign);
    return row;
  }

  function column(node: number, snapshot: number, now: number[], before: number[]): HTMLElement {
    const onScreen = state.screenNeighbors.value?.(node, snapshot, now.length || 1);
    const kept = now.filter((other) => onScreen?.includes(other)).length;
    const summary = now.length ? (onScreen ? `${kept} of ${now.length} on screen` : "") : "absent";
    const left = now.length ? before.filter((other) => !now.includes(other)) : [];
    const isNew = (other: number) => before.length > 0 && !before.includes(other);
    return h(
      "div",
      { role: "group", "aria-label": times[snapshot] },
      button(timeOf(state.scene, snapshot), () => state.goTo(snapshot)),
      h("small", { class: "dygetviz-muted" }, summary),
      ...now.map((other) => entry(other, snapshot, isNew(other) ? "arrived" : "stayed")),
      ...left.map((other) => entry(other, snapshot, "left")),
    );
  }

  function markCurrent(snapshot: number): void {
    [...columns.children].forEach((child, i) => {
      child.ariaCurrent = `${i === snapshot % PAGE}`;
    });
    const current = columns.children[snapshot % PAGE] as HTMLElement | undefined;
    if (current)
      columns.scrollLeft = current.offsetLeft - (columns.clientWidth - current.offsetWidth) / 2;
  }

  state.watch(() => {
    const covered = nodes.value.length === 1 ? state.covered.value : null;
    element.hidden = !covered;
    fill(columns);
    if (!covered) return;
    const [node] = covered.nodes;
    title.textContent = `Nearest to ${names[node]} in the embedding`;
    if (!covered.answer.neighbors) {
      key.textContent = state.live.value ? "Computing…" : "This table needs a running kernel.";
      return;
    }
    key.textContent = "Similar nodes, not contacts: they need never have met (+ arrived, − left).";
    const shown = [...times.keys()].slice(page.value, page.value + PAGE);
    const listAt = (snapshot: number) => (snapshot < 0 ? [] : covered.neighbors(0, snapshot));
    fill(columns, ...shown.map((at) => column(node, at, listAt(at), listAt(at - 1))));
    markCurrent(state.snapshot.peek());
  });
  state.watch(() => markCurrent(state.snapshot.value));
  return element;
}
