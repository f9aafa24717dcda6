/** The widget's frame: shared controls around one panel for each view. */

import { decode } from "./codec.ts";
import { bindKeys } from "./controls/keys.ts";
import { legend } from "./controls/legend.ts";
import { neighborTable } from "./controls/neighbors.ts";
import { runPlayback } from "./controls/playback.ts";
import { sidebar } from "./controls/sidebar.ts";
import { timeline } from "./controls/timeline.ts";
import { toolbar } from "./controls/toolbar.ts";
import { Tooltip } from "./controls/tooltip.ts";
import { button } from "./controls/widgets.ts";
import { fill, h } from "./dom.ts";
import { Kernel, type Model } from "./kernel.ts";
import { type Scene, State } from "./state.ts";
import { FONT, followTheme } from "./theme.ts";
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
  root.style.setProperty("--dv-height", `${scene.height}px`);
  const tooltip = new Tooltip(root, state);
  const stage = h("div", { class: "dygetviz-stage" });
  const below = h("div", { class: "dygetviz-below" });
  const side = sidebar(state, tooltip);
  // With only "no change" to say, a line under the views will do.
  const beside = scene.hasEmbeddings || !!scene.findings?.listed.length;
  root.prepend(
    toolbar(root, state),
    errorBar(state),
    legend(state),
    h("div", { class: "dygetviz-main" }, stage, beside && side),
    ...(side && !beside ? [side] : []),
    timeline(state, tooltip),
    ...(scene.hasEmbeddings ? [neighborTable(state)] : []),
    below,
  );
  const staged = views.length > 1 && !views[0].wide && !views[1].wide ? 2 : 1;
  scene.views.forEach(({ name, title, data }, i) => {
    const tools = h("div", { class: "dygetviz-tools" });
    const body = h("div", { class: "dygetviz-body" });
    const panel = h(
      "section",
      { class: "dygetviz-view", "data-view": name, "aria-label": title },
      h("div", { class: "dygetviz-head" }, h("span", { class: "dygetviz-title" }, title), tools),
      body,
    );
    panel.classList.toggle("dygetviz-wide", !!views[i].wide);
    (i < staged ? stage : below).append(panel);
    const ask = <T>(question: object) => kernel.ask<T>(i, question);
    views[i].mount(data, { state, body, tools, tooltip, ask });
  });
  stage.querySelector("canvas")?.classList.add("dygetviz-plot");
  bindKeys(root, state);
  runPlayback(root, state);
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
