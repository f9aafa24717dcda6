/** Nodes moving among fixed anchors. */

import { computed, signal, untracked } from "@preact/signals-core";
import { Camera, type Point, type Transform, toScreen } from "../../canvas/camera.ts";
import { Gestures } from "../../canvas/gestures.ts";
import { Labels } from "../../canvas/labels.ts";
import { MOST_SPOTS, nameNodes } from "../../canvas/naming.ts";
import { type Frame, Surface } from "../../canvas/surface.ts";
import { css, type Lookup, parseColor } from "../../channels.ts";
import { prefersStillness } from "../../controls/playback.ts";
import { checkbox, choice, menu, note, slider, toggle } from "../../controls/widgets.ts";
import { GlLayer } from "../../gl/layer.ts";
import { clamp } from "../../numbers.ts";
import { type PathData, Paths } from "../../paths.ts";
import { clickMode, type State } from "../../state.ts";
import type { View, ViewContext } from "../../view.ts";
import { backdrop } from "./backdrop.ts";
import { captionGroups } from "./captions.ts";
import { drawDot, drawKey, fillOf, isDoubtful, placedBy } from "./certainty.ts";
import { type DensityMode, densityLayer } from "./density.ts";
import { Dots } from "./dots.ts";
import { Overlay } from "./overlay.ts";
import { createPainter, type Picture } from "./painter.ts";
import { drawEvidence, drawTies } from "./partners.ts";
import { Steps } from "./steps.ts";

interface Data {
  paths: PathData;
  /** As paths over one snapshot. */
  anchors: PathData;
  annotations: { text: string; position: [number, number, number] }[];
  /** Colours for highlighted nodes while colour has no other meaning. */
  palette: string[];
  /** Says so, if only a sample of the nodes is drawn. */
  sampled: string;
}

/** A selection up to this size is drawn as whole paths, and named. */
const FEW_SELECTED = 8;
/** With more nodes, dots are too small to be seen growing, and change size in whole steps. */
const MOST_EASED = 20000;
const MOST_GHOSTS = 300;
const FALLBACK_DOTS = 20000;
const EVERYONE: Lookup<boolean> = () => true;

class Trajectories {
  private readonly state: State;
  private readonly paths: Paths;
  private readonly steps: Steps;
  private readonly anchors: Steps;
  private readonly camera: Camera;
  private readonly surface: Surface;
  private readonly gestures: Gestures;
  private readonly layer: GlLayer<Picture>;
  private readonly drawDensity: (frame: Frame) => void;
  private readonly drawBackdrop: (frame: Frame, transform: Transform) => void;
  private readonly hasDoubts: boolean;
  private readonly trail = signal(prefersStillness() ? 0 : 1.5);
  private readonly density = signal<DensityMode>("off");
  private readonly showAnchors = signal(true);
  private readonly showLabels = signal(true);
  private readonly brushPaths = signal(false);
  private readonly notice = signal("");

  private readonly styles = computed<Picture["styles"]>(() => {
    const { colorOf, sizeOf, shown, colorChannel, sizeChannel } = this.state;
    const at = (side: 0 | 1) => this.steps.styles(side, colorOf.value, sizeOf.value, shown.value);
    const start = at(0);
    const resizes = sizeChannel.value?.changing && this.steps.busiest <= MOST_EASED;
    return [start, colorChannel.value?.changing || resizes ? at(1) : start];
  });

  /** Who stands out from the rest: the selection and the highlighted nodes. */
  private readonly emphasis = computed(() => {
    const { selection, selected, highlight } = this.state;
    if (!selection.value.length && !highlight.value.length) return null;
    const mask = selected.value.slice();
    for (const node of highlight.value) mask[node] = 1;
    return this.steps.of(mask);
  });

  constructor(
    private readonly data: Data,
    { state, body, tools, tooltip }: ViewContext,
  ) {
    const { names, times } = state.scene;
    this.state = state;
    this.paths = new Paths(data.paths, names.length, times.length);
    this.steps = new Steps(this.paths);
    this.hasDoubts = !!data.paths.support?.some(isDoubtful);
    const anchorCount = data.anchors.positions.length / this.paths.dims;
    this.anchors = new Steps(new Paths(data.anchors, anchorCount, 1));
    this.camera = new Camera(data.paths.reach);
    this.layer = new GlLayer(state, (gl) => createPainter(gl, this.steps, this.anchors));
    this.drawDensity = densityLayer(state, this.paths, this.camera, this.density);
    this.drawBackdrop = backdrop(state, this.paths);
    const label = `Paths of ${names.length} nodes over ${times.length} snapshots`;
    this.surface = new Surface(state, label, (frame) => this.draw(frame));
    this.gestures = new Gestures(state, this.surface, this.camera, {
      hover: (point, event) => {
        const node = point ? this.pick(point) : -1;
        tooltip.hoverNode(node, event, ...placedBy(this.support(node)));
      },
      click: (point, event) => {
        const [node, mode] = [this.pick(point), clickMode(event)];
        state.select(node < 0 ? [] : [node], mode === "add" ? "toggle" : mode);
      },
      brush: (region, mode) => {
        const dots = this.dots();
        state.select(this.brushPaths.value ? dots.everInside(region) : dots.inside(region), mode);
      },
    });
    state.screenNeighbors.value ??= (node, snapshot, k) => this.paths.nearest(node, snapshot, k);
    state.watch(() => {
      const nodes = state.sought.value;
      untracked(() => this.reveal(nodes));
    });
    body.append(this.surface.element, note(state, this.notice));
    tools.append(...this.controls());
  }

  private controls(): HTMLElement[] {
    const { state, brushPaths } = this;
    const [move, lasso, box, reset] = this.gestures.buttons();
    const through = toggle(
      state,
      "Brush every path that ever passes through",
      () => brushPaths.value,
      () => (brushPaths.value = !brushPaths.value),
      "M1 12c4 0 3-8 7-8s3 7 7 7M5 1.5h6v6H5z",
    );
    const layers = menu(
      state,
      "Layers",
      slider(state, "Trail length", this.trail, 0, clamp(state.lastSnapshot, 2, 30), 0.5),
      choice(state, "Density", this.density, [
        ["off", "none"],
        ["now", "current time"],
        ["paths", "selection's paths"],
      ]),
      !!state.scene.graph && checkbox(state, "Edges of the selection", state.edgesShown),
      checkbox(state, "Labels", this.showLabels),
      checkbox(state, "Anchors", this.showAnchors),
    );
    return [move, lasso, box, through, reset, layers];
  }

  private transform(): Transform {
    return this.camera.transform(this.surface.width, this.surface.height);
  }

  private dots(): Dots {
    return new Dots(this.steps, this.transform(), this.state.time.value, this.state.shown.value);
  }

  /** Smaller the more crowded the canvas is, and larger on zooming in. */
  private radius(): number {
    const room = Math.sqrt((this.surface.width * this.surface.height) / this.steps.busiest);
    return clamp(0.7 * Math.sqrt(room * this.camera.pose.value.zoom) - 0.2, 0.9, 7);
  }

  /** Bring nodes into view, with their whole paths if those are drawn. */
  private reveal(nodes: ArrayLike<number>): void {
    const { width, height } = this.surface;
    const points: Point[] = [];
    const stride = Math.ceil(nodes.length / MOST_GHOSTS);
    for (let i = 0; width && i < nodes.length; i += stride) {
      const all =
        nodes.length <= FEW_SELECTED ? this.state.scene.times.keys() : [this.state.time.value];
      for (const time of all) {
        const position = this.paths.at(nodes[i], time);
        if (position) points.push(toScreen(this.transform(), ...position));
      }
    }
    this.camera.bringIntoView(points, width, height);
  }

  private pick(point: Point): number {
    return this.dots().pick(point, this.radius() * (this.state.sizeChannel.value ? 2 : 1) + 5);
  }

  /** How many ties place a node in the current snapshot; 0 if that is not known. */
  private support(node: number): number {
    return this.data.paths.support?.[this.paths.row(node, this.state.snapshot.value)] ?? 0;
  }

  private draw(frame: Frame): void {
    const { state } = this;
    const [transform, radius, theme] = [this.transform(), this.radius(), state.theme.value];
    const overlay = new Overlay(frame, state, this.paths, transform);
    if (this.camera.orbits) this.drawBox(frame, transform);
    this.drawBackdrop(frame, transform);
    this.drawDensity(frame);
    let [tied, notice] = state.edgesShown.value ? drawTies(state, overlay, radius) : [[], ""];
    const painted = this.layer.paint(frame, {
      frame,
      transform,
      theme,
      radius,
      time: state.time.value,
      trail: this.trail.value,
      showAnchors: this.showAnchors.value,
      styles: this.styles.value,
      chosen: this.emphasis.value,
      // Whole paths stand out by themselves, and are best read against their surroundings.
      faded: state.selection.value.length > FEW_SELECTED ? 0.28 : state.finding.value ? 0.45 : 0.6,
    });
    if (!painted) {
      this.drawWithoutGl(frame, transform, radius);
      const limit = this.steps.busiest > FALLBACK_DOTS ? " and only a sample of the nodes" : "";
      notice ||= `This browser has no WebGL2, so there are no trails${limit}.`;
    }
    this.notice.value = notice || this.data.sampled;
    const labels = new Labels(frame, theme);
    if (this.hasDoubts) drawKey(frame, labels, theme);
    const spots = this.dots()
      .leading(state.prominence.ranks, MOST_SPOTS, frame.width, frame.height)
      .map((dot) => ({
        ...dot,
        radius: radius * state.sizeOf.value(dot.node, state.snapshot.value),
      }));
    for (const spot of spots) labels.avoid(spot.x, spot.y, spot.radius);
    const partners = [...drawEvidence(state, overlay, radius), ...tied];
    const named = this.drawFollowed(overlay, labels, radius);
    this.drawAbsentMembers(overlay, radius);
    for (const { node, point, color } of partners) {
      if (!named.has(node))
        labels.place(state.scene.names[node], ...point, {
          offset: radius * state.sizeOf.value(node, state.snapshot.value) + 2,
          color,
          reach: 3,
        });
      named.add(node);
    }
    for (const { text, position } of this.data.annotations) {
      labels.place(text, ...toScreen(transform, ...position), {
        size: 14,
        reach: 1,
        bold: true,
        color: theme.muted,
      });
    }
    if (this.showLabels.value) {
      const { zoom } = this.camera.pose.value;
      captionGroups(state, this.dots(), labels, Math.min(frame.width, frame.height) * zoom);
      nameNodes(state, labels, spots, zoom, named);
    }
    this.gestures.draw(frame);
  }

  /** The whole paths of the highlighted, hovered and (if few) selected nodes, which it returns. */
  private drawFollowed(overlay: Overlay, labels: Labels, radius: number): Set<number> {
    const { highlight, selection, hover, snapshot, colorOf, sizeOf, scene } = this.state;
    const { finding, colorChannel, theme } = this.state;
    const { palette } = this.data;
    const chosen = [
      ...highlight.value,
      ...(selection.value.length <= FEW_SELECTED ? selection.value : []),
    ];
    const followed = new Set(hover.value < 0 ? chosen : [...chosen, hover.value]);
    // Plain nodes are blue, like the first of the palette and a finding's later partners.
    const colorFor = (node: number, i: number) => {
      const own = css(colorOf.value(node, snapshot.value));
      if (colorChannel.value) return own;
      if (i < highlight.value.length) return palette[1 + (i % (palette.length - 1))];
      return finding.value ? theme.value.ink : own;
    };
    const drawn = [...followed].map((node, i) => {
      const color = colorFor(node, i);
      const stops = overlay.stops(node);
      overlay.path(stops, color, i < chosen.length ? 1.8 : 1.1);
      return { node, color, stops, now: overlay.now(node) };
    });
    for (const { node, color, now } of drawn) {
      if (!now) continue;
      const [[x, y], size] = [now, radius * sizeOf.value(node, snapshot.value) + 1.5];
      overlay.ring(now, size, color);
      labels.reserve(x - size, y - size, x + size, y + size);
    }
    const lasting = drawn.filter(({ node, stops }) => stops.length && chosen.includes(node));
    for (const { node, stops, now } of lasting) {
      const point = now ?? overlay.lastSeen(node) ?? stops[0].point;
      if (!now) overlay.ghost(point, radius + 1.5);
      const name = scene.names[node] + (now ? "" : " (absent)");
      labels.place(name, ...point, {
        offset: radius * sizeOf.value(node, snapshot.value) + 3,
        bold: true,
        size: 12,
        reach: 2,
      });
    }
    for (const { stops } of lasting) overlay.dates(stops, labels, Math.ceil(10 / lasting.length));
    return new Set(chosen);
  }

  /** Those who left in a turning point are gone at its time, and would otherwise not show. */
  private drawAbsentMembers(overlay: Overlay, radius: number): void {
    const { finding, selection } = this.state;
    if (!finding.value || selection.value.length <= FEW_SELECTED) return;
    const stride = Math.ceil(selection.value.length / MOST_GHOSTS);
    for (let i = 0; i < selection.value.length; i += stride) {
      const point = !overlay.now(selection.value[i]) && overlay.lastSeen(selection.value[i]);
      if (point) overlay.ghost(point, radius);
    }
  }

  /** The edges of the layout's bounds, without which depth cannot be judged. */
  private drawBox({ context }: Frame, transform: Transform): void {
    const corner = (bits: number) => {
      const [x, y, z] = this.camera.reach.map((reach, axis) =>
        (bits >> axis) & 1 ? reach : -reach,
      );
      return toScreen(transform, x, y, z);
    };
    context.beginPath();
    for (let bits = 0; bits < 8; bits++) {
      for (const axis of [1, 2, 4].filter((bit) => !(bits & bit))) {
        context.moveTo(...corner(bits));
        context.lineTo(...corner(bits | axis));
      }
    }
    context.strokeStyle = this.state.theme.value.line;
    context.stroke();
  }

  private drawWithoutGl({ context }: Frame, transform: Transform, radius: number): void {
    const { colorOf, sizeOf, snapshot, selection, selected, theme } = this.state;
    if (this.showAnchors.value) {
      const grey = css(parseColor(theme.value.faint), 0.5);
      new Dots(this.anchors, transform, 0, EVERYONE).each((_, x, y) =>
        drawDot(context, x, y, radius * 0.55, grey),
      );
    }
    this.dots().each((node, x, y) => {
      const opacity = selection.value.length && !selected.value[node] ? 0.28 : 0.95;
      const color = css(colorOf.value(node, snapshot.value), opacity);
      const fill = this.hasDoubts ? fillOf(this.support(node)) : 1;
      drawDot(context, x, y, radius * sizeOf.value(node, snapshot.value), color, fill);
    }, FALLBACK_DOTS);
  }
}

export default {
  guide: [
    [
      "Point",
      "A node at the current time. Nodes that keep similar company sit close together; the axes mean nothing. A pale or hollow point rests on few ties.",
    ],
    ["Grey anchor", "A fixed landmark, the same at all times, among which the nodes are placed."],
    ["Trail", "Where a node has just been. A selected node shows its whole path, with arrows."],
  ],
  mount: (data, context) => void new Trajectories(data, context),
} satisfies View<Data>;
