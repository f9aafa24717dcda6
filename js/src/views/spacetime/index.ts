/** Nodes as lines through a cube whose height is time, beside the cut at the current time. */

import "./style.css";
import { checkbox, menu, slider } from "../../controls/widgets.ts";
import type { View } from "../../view.ts";
import { CubePane } from "./cube.ts";
import { CutPane } from "./cut.ts";
import type { Data } from "./model.ts";
import { Shared } from "./shared.ts";

export default {
  wide: true,
  guide: [
    [
      "Cube",
      "Each node is a line, and height is time. Beside it is the cut at the current time, with its real ties.",
    ],
  ],
  mount(data, { state, body, tools, tooltip }) {
    const shared = new Shared(data, state, tooltip);
    const [cube, cut] = [new CubePane(shared), new CutPane(shared)];
    body.classList.add("dygetviz-spacetime-panes");
    body.append(cube.surface.element, cut.surface.element);
    // One row of buttons serves both panes.
    const [buttons, twins] = [cut.gestures.buttons(), cube.gestures.buttons()];
    for (const [i, own] of buttons.entries()) own.addEventListener("click", () => twins[i].click());
    if (!state.lastSnapshot) tools.append(slider(state, "Moment", shared.ownMoment, 0, 1, 0.001));
    const layers = menu(
      state,
      "Layers",
      checkbox(state, "Ribbons", shared.showRibbons),
      checkbox(state, "Labels", shared.showLabels),
    );
    tools.append(...buttons, layers);
  },
} satisfies View<Data>;
