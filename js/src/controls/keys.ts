/** Keys that work anywhere in the widget. */

import type { State } from "../state.ts";
import type { Tour } from "../tour.ts";

export const KEY_HELP: [string, string][] = [
  ["Drag", "pan, or orbit in 3D"],
  ["Wheel", "zoom, after a click or with Ctrl"],
  ["Shift-drag", "lasso; with Ctrl adds, with Alt subtracts"],
  ["Space", "play or pause"],
  ["← → Home End", "move through time"],
  ["T", "start or end the tour; arrows then step through it"],
  ["+ − 0", "zoom in, out, reset"],
  ["Shift-arrows", "pan or orbit"],
  ["/", "search"],
  ["↑ ↓", "in the findings, open the next"],
  ["H", "highlight the selection's paths"],
  ["Esc", "clear the selection, or end the tour"],
];

/** More whole paths than this cannot be told apart. */
export const MOST_HIGHLIGHTED = 16;

/** Highlight the selection, or with none, clear the highlights. */
export function highlightSelection(state: State): void {
  const { selection, highlight } = state;
  if (selection.value.length > MOST_HIGHLIGHTED) return;
  const added = new Set([...highlight.value, ...selection.value]);
  highlight.value = selection.value.length ? [...added] : [];
}

export function bindKeys(root: HTMLElement, state: State, tour: Tour): void {
  const { time, playing } = state;
  const actions: Record<string, (() => unknown) | undefined> = {
    " ": () => (playing.value = !playing.value),
    ArrowLeft: () => state.goTo(Math.ceil(time.value) - 1),
    ArrowRight: () => state.goTo(Math.floor(time.value) + 1),
    Home: () => state.goTo(0),
    End: () => state.goTo(state.lastSnapshot),
    Escape: () => state.select([]),
    t: () => tour.toggle(),
    h: () => highlightSelection(state),
    "/": () => root.querySelector<HTMLElement>(".dygetviz-search input")?.focus(),
  };
  const onTour: typeof actions = {
    ArrowLeft: () => tour.step(-1),
    ArrowRight: () => tour.step(1),
    // What a presenter's remote control sends.
    PageUp: () => tour.step(-1),
    PageDown: () => tour.step(1),
    Home: () => tour.goTo(0),
    End: () => tour.goTo(Number.POSITIVE_INFINITY),
    Escape: () => tour.end(),
  };
  // Space presses a control that the keyboard reached, but not again one that was just clicked.
  let wasClicked = false;
  root.addEventListener("pointerdown", () => (wasClicked = true), { capture: true });
  root.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    // Hosts without Lumino also have single-key shortcuts, which must not see typing.
    if (event.key !== "Enter" || !event.shiftKey) event.stopPropagation();
    const target = event.target as HTMLElement;
    if (event.key === "Tab") wasClicked = false;
    const action = (tour.stop.value && onTour[event.key]) || actions[event.key];
    const ownsKeys = target.matches("select, input:not(.dygetviz-scrubber, [type=checkbox])");
    const pressable = event.key === " " && target.matches("button, summary, [type=checkbox]");
    if (!action || ownsKeys || (pressable && !wasClicked)) return;
    event.preventDefault();
    if (pressable) root.focus({ preventScroll: true });
    action();
  });
}
