/** Two views side by side. Those that have no room of their own share the last pane as tabs. */

import { signal } from "@preact/signals-core";
import { fill, h } from "../dom.ts";
import type { State } from "../state.ts";
import { button } from "./widgets.ts";

/** A stage narrower than this shows one view at a time. */
const ROOM_FOR_TWO = 500;

export interface Panel {
  element: HTMLElement;
  title: string;
  wide: boolean;
}

export function panes(state: State, panels: Panel[]): HTMLElement {
  const [roomy, chosen] = [signal(true), signal(0)];
  const tabs = panels.map(({ title }, i) => {
    const tab = button(title, () => (chosen.value = i));
    tab.role = "tab";
    return tab;
  });
  const tabList = h("div", { role: "tablist", "aria-label": "Views" }, ...tabs);
  const [first, last] = [0, 1].map(() => h("div", { class: "dygetviz-pane" }));
  const stage = h("div", { class: "dygetviz-stage" }, first, last);
  const alone = () => +(roomy.value && panels.length > 1);

  state.watch(() => {
    const elements = panels.map(({ element }) => element);
    first.hidden = !alone();
    tabList.hidden = panels.length - alone() < 2;
    fill(first, ...elements.slice(0, alone()));
    fill(last, tabList, ...elements.slice(alone()));
  });
  state.watch(() => {
    const shown = Math.max(chosen.value, alone());
    panels.forEach(({ element }, i) => {
      element.hidden = i >= alone() && i !== shown;
      tabs[i].hidden = i < alone();
      tabs[i].ariaSelected = `${i === shown}`;
    });
    first.classList.toggle("dygetviz-wide", panels[0].wide);
    last.classList.toggle("dygetviz-wide", panels[shown].wide);
  });
  const resizes = new ResizeObserver(([{ contentRect }]) => {
    // A windowed notebook gives cells out of view no size.
    if (contentRect.width) roomy.value = contentRect.width >= ROOM_FOR_TWO * state.scale.value;
  });
  resizes.observe(stage);
  state.onClose(() => resizes.disconnect());
  return stage;
}
