import { h } from "../dom.ts";
import type { State } from "../state.ts";
import { downloads } from "./downloads.ts";
import { KEY_HELP } from "./keys.ts";
import { searchBox } from "./search.ts";
import { selectionCount } from "./sidebar.ts";
import { button, choice, menu } from "./widgets.ts";

const EXPAND = "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4";

function stage(repr: string): HTMLElement {
  const [facts, ...notes] = repr.split("\n");
  const lines = notes.map((note) => h("div", { class: "dygetviz-muted" }, note));
  return h("div", {}, facts, ...lines);
}

export function toolbar(root: HTMLElement, state: State): HTMLElement {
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
  return h(
    "div",
    { class: "dygetviz-toolbar" },
    searchBox(state),
    choice(state, "Colour", state.color, options(attributes.map(({ name }) => name))),
    choice(state, "Size", state.size, options(numeric.map(({ name }) => name))),
    pending,
    !state.scene.hasEmbeddings && selectionCount(state),
    h(
      "div",
      { class: "dygetviz-tools" },
      menu(state, "Download", ...downloads(root, state)),
      menu(state, "About", h("div", { class: "dygetviz-about" }, ...about.map(stage))),
      menu(state, "Help", h("div", { class: "dygetviz-keys" }, ...keys)),
      document.fullscreenEnabled && button("Full screen", fullScreen, EXPAND),
    ),
  );
}
