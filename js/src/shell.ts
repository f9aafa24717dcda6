/** The widget's frame: shared controls around one panel for each view. */

import { decode } from "./codec.ts";
import { guide } from "./controls/guide.ts";
import { bindKeys } from "./controls/keys.ts";
import { legend } from "./controls/legend.ts";
import { panes } from "./controls/panes.ts";
import { runPlayback } from "./controls/playback.ts";
import { sidebar } from "./controls/sidebar.ts";
import { timeline } from "./controls/timeline.ts";
import { toolbar } from "./controls/toolbar.ts";
import { Tooltip } from "./controls/tooltip.ts";
import { tourBar } from "./controls/tour-bar.ts";
import { button } from "./controls/widgets.ts";
import { fill, h } from "./dom.ts";
import { fitToRoom } from "./fitting.ts";
import { followTheme } from "./follow-theme.ts";
import { Kernel, type Model } from "./kernel.ts";
import type { Scene } from "./scene.ts";
import { State } from "./state.ts";
import { FONT } from "./theme.ts";
import { Tour } from "./tour.ts";
import type { View } from "./view.ts";

/** Draw the widget into `host`. Returns the function that takes it away again. */
export function mount(host: HTMLElement, model: Model): () => void {
  const root = h("div", {
    class: "dygetviz",
    role: "group",
    "aria-label": "Dynamic network explorer",
    tabindex: 0,
    // Keeps JupyterLab from reading our keys as notebook commands.
    "data-lm-suppress-shortcuts": "true",
  });
  root.style.fontFamily = FONT;
  host.append(root);
  const life = new AbortController();
  build(root, model, life.signal).catch((error) => {
    fill(root, h("p", { role: "alert" }, `The explorer could not start: ${error}`));
    console.error(error);
  });
  return () => {
    life.abort();
    root.remove();
  };
}

async function build(root: HTMLElement, model: Model, alive: AbortSignal): Promise<void> {
  const scene = await decode<Scene>(model.get("_scene"));
  const state = new State(scene, alive);
  const kernel = new Kernel(model, state);
  await kernel.connect();
  // The bundler includes every folder that this pattern matches.
  const modules = scene.views.map(({ name }) => import(`./views/${name}/index.ts`));
  const views: View<unknown>[] = (await Promise.all(modules)).map((module) => module.default);
  if (alive.aborted) return;

  followTheme(root, state);
  fitToRoom(root, state, !!model.get("_fills_window"));
  const [tooltip, tour] = [new Tooltip(root, state), new Tour(state)];
  const panels = scene.views.map(({ name, title }, i) => {
    const tools = h("div", { class: "dygetviz-tools" });
    const body = h("div", { class: "dygetviz-body" });
    const element = h(
      "div",
      { role: "region", class: "dygetviz-view", "data-view": name, "aria-label": title },
      h("div", { class: "dygetviz-head" }, h("span", { class: "dygetviz-title" }, title), tools),
      body,
    );
    return { element, title, wide: !!views[i].wide, tools, body };
  });
  const side = sidebar(state, tooltip);
  root.prepend(
    titleBar(state),
    toolbar(root, state, { tour, side, guide: guide(state, views) }),
    errorBar(state),
    legend(state),
    h(
      "div",
      { class: "dygetviz-main" },
      panes(state, panels),
      tourBar(state, tour),
      timeline(state, tooltip),
      side,
    ),
  );
  panels.forEach(({ tools, body }, i) => {
    const ask = <T>(question: object) => kernel.ask<T>(i, question);
    views[i].mount(scene.views[i].data, { state, body, tools, tooltip, ask });
  });
  panels[0].body.querySelector("canvas")?.classList.add("dygetviz-plot");
  bindKeys(root, state, tour);
  runPlayback(root, state);
}

function titleBar(state: State): HTMLElement {
  const bar = h("div", { class: "dygetviz-headline", role: "heading", "aria-level": 1 });
  state.watch(() => {
    bar.textContent = state.title.value;
    bar.hidden = !state.title.value;
  });
  return bar;
}

function errorBar(state: State): HTMLElement {
  const text = h("span");
  const dismiss = button("Dismiss", () => {
    state.error.value = "";
  });
  const bar = h("div", { class: "dygetviz-error", role: "alert" }, text, dismiss);
  state.watch(() => {
    text.textContent = state.error.value;
    bar.hidden = !state.error.value;
  });
  return bar;
}
