/** Buttons and fields, bound to signals. */

import type { ReadonlySignal, Signal } from "@preact/signals-core";
import { h, icon } from "../dom.ts";
import { clickMode, type State } from "../state.ts";

export const CLOSE = "M4 4l8 8M12 4l-8 8";

/** With `path` it shows that icon, and `label` becomes its name and tooltip. */
export function button(
  label: string,
  action: (event: MouseEvent) => unknown,
  path?: string,
): HTMLButtonElement {
  const named: Record<string, string> = path ? { title: label, "aria-label": label } : {};
  const element = h("button", { type: "button", ...named }, path ? icon(path) : label);
  element.addEventListener("click", action);
  return element;
}

export function toggle(
  state: State,
  label: string,
  pressed: () => boolean,
  action: () => unknown,
  path?: string,
): HTMLButtonElement {
  const element = button(label, action, path);
  state.watch(() => element.setAttribute("aria-pressed", `${pressed()}`));
  return element;
}

export const heading = (
  title: string | HTMLElement,
  ...tools: (HTMLElement | false)[]
): HTMLElement =>
  h(
    "div",
    { class: "dygetviz-head" },
    h("span", { class: "dygetviz-title" }, title),
    h("div", { class: "dygetviz-tools" }, ...tools),
  );

/** While the pointer is on `element`, every view points out `node`. */
export function pointsAt(state: State, element: HTMLElement, node: number): void {
  element.addEventListener("pointerenter", () => (state.hover.value = node));
  element.addEventListener("pointerleave", () => (state.hover.value = -1));
}

/** A node's name, which selects it. One that is not drawn cannot be selected. */
export function nodeButton(state: State, node: number, name: string): HTMLButtonElement {
  const element = button(name, (event) => {
    state.hover.value = -1;
    // This button is about to be replaced, and the keys must still reach the widget.
    element.closest<HTMLElement>(".dygetviz")?.focus({ preventScroll: true });
    state.seek([node], clickMode(event));
  });
  element.disabled = node >= state.scene.names.length;
  if (!element.disabled) pointsAt(state, element, node);
  return element;
}

export const aside = (...parts: (Node | string)[]): HTMLElement =>
  h("div", { class: "dygetviz-aside dygetviz-muted" }, ...parts);

const field = (label: string, ...parts: (HTMLElement | string)[]): HTMLElement =>
  h("label", { class: "dygetviz-field" }, h("span", {}, label), ...parts);

export function checkbox(state: State, label: string, target: Signal<boolean>): HTMLElement {
  const input = h("input", { type: "checkbox" });
  input.addEventListener("change", () => {
    target.value = input.checked;
  });
  state.watch(() => {
    input.checked = target.value;
  });
  return field(label, input);
}

export function choice<T>(
  state: State,
  label: string,
  target: Signal<T>,
  options: [value: T, text: string][],
): HTMLElement {
  const select = h(
    "select",
    { "aria-label": label },
    ...options.map(([, text]) => h("option", {}, text)),
  );
  select.addEventListener("change", () => {
    target.value = options[select.selectedIndex][0];
  });
  state.watch(() => {
    select.selectedIndex = options.findIndex(([value]) => value === target.value);
  });
  return field(label, select);
}

function numeric(type: "range" | "number") {
  return (
    state: State,
    label: string,
    target: Signal<number>,
    min: number,
    max: number,
    step: number,
  ): HTMLElement => {
    const input = h("input", { type, min, max, step, required: "", "aria-label": label });
    input.addEventListener(type === "range" ? "input" : "change", () => {
      if (input.reportValidity()) target.value = input.valueAsNumber;
    });
    state.watch(() => {
      input.value = `${target.value}`;
    });
    return field(label, input);
  };
}

export const slider = numeric("range");
export const numberField = numeric("number");

/** A button that opens a small panel of `items`. */
export function menu(state: State, label: string, ...items: (HTMLElement | false)[]): HTMLElement {
  const summary = h("summary", {}, label);
  const element = h("details", { class: "dygetviz-menu" }, summary, h("div", {}, ...items));
  const closeOutside = (event: Event) => {
    if (!event.composedPath().includes(element)) element.open = false;
  };
  addEventListener("pointerdown", closeOutside, { capture: true, signal: state.alive });
  element.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !element.open) return;
    event.stopPropagation();
    element.open = false;
    summary.focus();
  });
  return element;
}

/** A line of small text in the corner of a view, shown while `text` is not empty. */
export function note(state: State, text: ReadonlySignal<string>): HTMLElement {
  const element = h("div", { class: "dygetviz-note", role: "status" });
  state.watch(() => {
    element.textContent = text.value;
  });
  return element;
}
