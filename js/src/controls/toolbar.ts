import { signal } from "@preact/signals-core";
import { h } from "../dom.ts";
import type { State } from "../state.ts";
import type { Tour } from "../tour.ts";
import { downloads } from "./downloads.ts";
import { KEY_HELP } from "./keys.ts";
import { searchBox } from "./search.ts";
import { button, choice, menu, toggle } from "./widgets.ts";

const SIDE_PANEL = "M2 3h12v10H2zM10 3v10";
const EXPAND = "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4";

function stage(repr: string): HTMLElement {
  const [facts, ...notes] = repr.split("\n");
  const lines = notes.map((note) => h("div", { class: "dygetviz-muted" }, note));
  return h("div", {}, facts, ...lines);
}

interface Parts {
  tour: Tour;
  side: HTMLElement;
  guide: HTMLElement;
}

export function toolbar(
  root: HTMLElement,
  state: State,
  { tour, side, guide }: Parts,
): HTMLElement {
  const { about, attributes, metrics } = state.scene;
  const options = (names: string[]): [string | null, string][] => [
    [null, "none"],
    ...[...names, ...metrics].map((name): [string, string] => [name, name]),
  ];
  const numeric = attributes.filter(({ domain }) => domain[1] > domain[0]);
  const pending = h("span", { class: "dygetviz-muted", role: "status" });
  state.watch(() => {
    const { color, colorChannel, size, sizeChannel, live } = state;
    const name = (!colorChannel.value && color.value) || (!sizeChannel.value && size.value);
    const waiting = live.value ? `Computing ${name}…` : `${name} needs a running kernel.`;
    pending.textContent = name ? waiting : "";
  });
  const keys = KEY_HELP.flatMap(([key, does]) => [h("strong", {}, key), h("span", {}, does)]);
  const fullScreen = () =>
    root.matches(":fullscreen") ? document.exitFullscreen() : root.requestFullscreen();
  const start = toggle(
    state,
    "Tour",
    () => !!tour.stop.value,
    () => tour.toggle(),
  );
  start.className = "dygetviz-start";
  start.title = "Step through the story with the arrow keys";
  const sideShown = signal(true);
  state.watch(() => {
    start.hidden = !tour.stops.value.length;
    side.hidden = !sideShown.value;
  });
  const flip = () => (sideShown.value = !sideShown.value);
  return h(
    "div",
    { class: "dygetviz-toolbar" },
    searchBox(state),
    choice(state, "Colour", state.color, options(attributes.map(({ name }) => name))),
    choice(state, "Size", state.size, options(numeric.map(({ name }) => name))),
    pending,
    h(
      "div",
      { class: "dygetviz-tools" },
      start,
      menu(state, "How to read this", guide),
      menu(state, "Download", ...downloads(root, state, tour)),
      menu(state, "About", h("div", { class: "dygetviz-about" }, ...about.map(stage))),
      menu(state, "Help", h("div", { class: "dygetviz-keys" }, ...keys)),
      toggle(state, "Side panel", () => sideShown.value, flip, SIDE_PANEL),
      document.fullscreenEnabled && button("Full screen", fullScreen, EXPAND),
    ),
  );
}
