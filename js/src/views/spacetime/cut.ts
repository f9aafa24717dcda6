/** The network at the current moment, seen from above. */

import { Camera, type Point, toScreen } from "../../canvas/camera.ts";
import { Gestures } from "../../canvas/gestures.ts";
import { Labels } from "../../canvas/labels.ts";
import { MOST_SPOTS, nameNodes } from "../../canvas/naming.ts";
import { type Frame, Surface } from "../../canvas/surface.ts";
import { h } from "../../dom.ts";
import { clamp, counted } from "../../numbers.ts";
import type { Shared } from "./shared.ts";

export class CutPane {
  readonly surface: Surface;
  private readonly camera: Camera;
  readonly gestures: Gestures;

  constructor(private readonly shared: Shared) {
    const { state, data } = shared;
    this.camera = new Camera(data.reach, { zoom: 0.94, panY: 6 });
    const label = "The network at the current time";
    this.surface = new Surface(state, label, (frame) => this.draw(frame));
    this.gestures = new Gestures(state, this.surface, this.camera, {
      ...shared.pointing((point) => this.pick(point)),
      brush: (region, mode) => {
        const at = this.placer();
        const inside = shared.visible.value.present.filter((line) => region.contains(...at(line)));
        state.select(
          inside.map((line) => data.nodes[line]),
          mode,
        );
      },
    });
    const [time, size] = [h("time"), h("span")];
    this.surface.element.append(h("div", { class: "dygetviz-spacetime-caption" }, time, size));
    state.watch(() => {
      const { present, edges } = shared.visible.value;
      time.textContent = shared.spell(shared.cut.value.moment);
      size.textContent = `${counted(present.length, "node")}, ${counted(edges.length, "edge")}`;
    });
  }

  private placer(): (line: number) => Point {
    const transform = this.camera.transform(this.surface.width, this.surface.height);
    const { xs, ys } = this.shared.cut.value;
    return (line) => toScreen(transform, xs[line], ys[line]);
  }

  private radius(): number {
    const room = Math.sqrt(
      (this.surface.width * this.surface.height) / this.shared.data.nodes.length,
    );
    return clamp(0.13 * room * Math.sqrt(this.camera.pose.value.zoom), 1.4, 6);
  }

  private pick([x, y]: Point): number {
    const at = this.placer();
    let [best, least] = [-1, this.radius() + 6];
    for (const line of this.shared.visible.value.present) {
      const [ownX, ownY] = at(line);
      const distance = Math.hypot(ownX - x, ownY - y);
      if (distance < least) [best, least] = [this.shared.data.nodes[line], distance];
    }
    return best;
  }

  private draw(frame: Frame): void {
    const [{ context }, at, radius] = [frame, this.placer(), this.radius()];
    context.fillStyle = this.shared.state.theme.value.line;
    for (const line of this.shared.visible.value.coming) {
      context.beginPath();
      context.arc(...at(line), radius * 0.55, 0, 2 * Math.PI);
      context.fill();
    }
    this.shared.drawNetwork(frame, at, radius);
    this.name(frame, at, radius);
    this.gestures.draw(frame);
  }

  /** The chosen nodes, then the most prominent of those with an edge, then of the rest. */
  private name(frame: Frame, at: (line: number) => Point, radius: number): void {
    const { state, data, visible, named, showLabels } = this.shared;
    const labels = new Labels(frame, state.theme.value);
    const linked = new Set(visible.value.edges.flatMap((i) => [data.sources[i], data.targets[i]]));
    const { ranks } = state.prominence;
    const spots = visible.value.present
      .map((line) => {
        const [[x, y], node] = [at(line), data.nodes[line]];
        return { node, x, y, radius, rank: ranks[node] + (linked.has(line) ? 0 : ranks.length) };
      })
      .filter(({ x, y }) => x > 0 && y > 0 && x < frame.width && y < frame.height)
      .sort((a, b) => a.rank - b.rank);
    for (const { node, x, y } of spots.filter(({ node }) => named.value.has(node))) {
      labels.place(state.scene.names[node], x, y, { offset: radius + 2, bold: true, size: 12 });
    }
    if (!showLabels.value) return;
    for (const { x, y } of spots.slice(0, MOST_SPOTS)) labels.avoid(x, y, radius);
    nameNodes(state, labels, spots, this.camera.pose.value.zoom, named.value);
  }
}
