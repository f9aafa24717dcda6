/** The caption of the tour's current step, under the plot. */

import { h } from "../dom.ts";
import { sameNumbers } from "../numbers.ts";
import type { State } from "../state.ts";
import type { Tour } from "../tour.ts";
import { button, CLOSE } from "./widgets.ts";

export function tourBar(state: State, tour: Tour): HTMLElement {
  const caption = h("div", { class: "dygetviz-caption", "aria-live": "polite" });
  const place = h("span", { class: "dygetviz-muted" });
  const back = button("Previous step", () => tour.step(-1), "M10 3 5 8l5 5");
  const next = button("Next step", () => tour.step(1), "M6 3l5 5-5 5");
  const end = button("End the tour", () => tour.end(), CLOSE);
  const bar = h(
    "div",
    { role: "region", class: "dygetviz-tour", "aria-label": "Tour" },
    caption,
    h("div", { class: "dygetviz-tools" }, back, place, next, end),
  );
  state.watch(() => {
    const [stop, at, { length }] = [tour.stop.value, tour.at.value, tour.stops.value];
    // The keys must still reach the widget when the button that had the focus is gone.
    if (!stop && bar.matches(":focus-within")) bar.closest<HTMLElement>(".dygetviz")?.focus();
    bar.hidden = !stop;
    caption.textContent = stop?.caption ?? "";
    place.textContent = `${at + 1} of ${length}`;
    [back.ariaDisabled, next.ariaDisabled] = [`${at === 0}`, `${at === length - 1}`];
  });
  // A speaker may wander off to answer a question; the caption then steps back.
  state.watch(() => {
    const stop = tour.stop.value;
    const there =
      stop?.time === state.snapshot.value && sameNumbers(stop.nodes, state.selection.value);
    caption.classList.toggle("dygetviz-muted", !there);
  });
  return bar;
}
