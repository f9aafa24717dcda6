/** The chosen snapshots on one fixed layout, with what they share and what differs. */

import { computed, signal } from "@preact/signals-core";
import { Camera, type Point, toScreen } from "../../canvas/camera.ts";
import { Gestures } from "../../canvas/gestures.ts";
import { Labels } from "../../canvas/labels.ts";
import { MOST_SPOTS, nameNodes } from "../../canvas/naming.ts";
import { type Frame, Surface } from "../../canvas/surface.ts";
import { css } from "../../channels.ts";
import { checkbox, menu, note } from "../../controls/widgets.ts";
import { clamp, counted } from "../../numbers.ts";
import { timeOf } from "../../scene.ts";
import { clickMode, type Span, type State } from "../../state.ts";
import type { View, ViewContext } from "../../view.ts";
import { choose, type Data } from "./chosen.ts";
import { type Circle, centers, glyphs, type Line } from "./glyphs.ts";

const FOLD_ABOVE = 100;
const UNFOLD_ZOOM = 1.6;
const MOST_LINES = 8000;
const FEW_LIT = 8;
const MOST_DISCS = 24;

class Network {
  private readonly state: State;
  private readonly camera: Camera;
  private readonly surface: Surface;
  private readonly gestures: Gestures;
  private readonly fold = signal(true);
  private readonly withPrevious = signal(false);
  private readonly caption = signal("");

  private readonly spans = computed<Span[]>(() => {
    if (this.state.spans.value.length) return this.state.spans.value;
    const now = this.state.snapshot.value;
    return (this.withPrevious.value && now ? [now - 1, now] : [now]).map((at) => [at, at]);
  });
  private readonly chosen = computed(() => choose(this.data, this.spans.value));
  private readonly folded = computed(
    () =>
      this.fold.value &&
      this.chosen.value.nodes.length > FOLD_ABOVE &&
      this.camera.pose.value.zoom < UNFOLD_ZOOM,
  );
  private readonly glyphs = computed(() => {
    const { data, state } = this;
    const [shown, snapshot] = [state.shown.value, state.snapshot.value];
    const visible = (node: number) => shown(node, snapshot);
    return this.folded.value
      ? glyphs(data, this.chosen.value, (node) => data.communities[node], centers(data), visible)
      : glyphs(data, this.chosen.value, (node) => node, data.positions, visible);
  });

  constructor(
    private readonly data: Data,
    { state, body, tools, tooltip }: ViewContext,
  ) {
    this.state = state;
    this.camera = new Camera(data.reach);
    this.surface = new Surface(state, "Nodes and edges of the chosen snapshots", (frame) =>
      this.draw(frame),
    );
    this.gestures = new Gestures(state, this.surface, this.camera, {
      hover: (point, event) => {
        const members = (point && this.pick(point)?.members) || [];
        tooltip.hoverNode(members.length === 1 ? members[0] : -1, event);
        if (members.length < 2) return;
        tooltip.show(event, state.prominence.nameOf(members), [
          `A computed community of ${counted(members.length, "node")}`,
        ]);
      },
      click: (point, event) => state.select(this.pick(point)?.members ?? [], clickMode(event)),
      brush: (region, mode) => {
        const place = this.placer();
        const inside = this.glyphs.value.circles.filter((circle) =>
          region.contains(...place(circle)),
        );
        state.select(
          inside.flatMap(({ members }) => members),
          mode,
        );
      },
    });
    body.append(this.surface.element, note(state, this.caption));
    const options = [
      checkbox(state, "Compare with the snapshot before", this.withPrevious),
      checkbox(state, "Fold communities", this.fold),
    ];
    tools.append(...this.gestures.buttons(), menu(state, "Show", ...options));
  }

  private placer(): (circle: Circle) => Point {
    const transform = this.camera.transform(this.surface.width, this.surface.height);
    return ({ x, y }) => toScreen(transform, x, y);
  }

  private radius({ members }: Circle): number {
    const { width, height } = this.surface;
    const room = Math.sqrt((width * height) / this.chosen.value.nodes.length);
    if (this.folded.value) return Math.max(1.5, 0.13 * room * Math.sqrt(members.length));
    const size = this.state.sizeOf.value(members[0], this.state.snapshot.value);
    return size * clamp(0.65 * Math.sqrt(room * this.camera.pose.value.zoom), 1, 7);
  }

  private pick([px, py]: Point): Circle | undefined {
    const place = this.placer();
    return this.glyphs.value.circles.findLast((circle) => {
      const [x, y] = place(circle);
      return Math.hypot(x - px, y - py) < this.radius(circle) + 2;
    });
  }

  private draw(frame: Frame): void {
    const { state } = this;
    const [{ circles, lines }, place] = [this.glyphs.value, this.placer()];
    const [selected, anySelected] = [state.selected.value, state.selection.value.length > 0];
    const lit = new Set(circles.filter(({ members }) => members.some((node) => selected[node])));
    const inView = (circle: Circle) => {
      const [x, y] = place(circle);
      return x > -20 && y > -20 && x < frame.width + 20 && y < frame.height + 20;
    };
    const visible = new Set(circles.filter(inView));
    const near = lines.filter(({ from, to }) => visible.has(from) || visible.has(to));
    const touches = ({ from, to }: Line) => !anySelected || lit.has(from) || lit.has(to);
    const drawn = near.slice(0, MOST_LINES);
    this.drawLines(
      frame,
      drawn.filter((line) => !touches(line)),
      0.25 * strength(drawn.length),
    );
    const strong = drawn.filter(touches);
    this.drawLines(frame, strong, strength(strong.length));
    for (const circle of visible) {
      frame.context.globalAlpha = anySelected && !lit.has(circle) ? 0.3 : 1;
      this.drawCircle(frame, circle, place(circle), lit.has(circle));
    }
    frame.context.globalAlpha = 1;
    const labels = new Labels(frame, state.theme.value);
    this.drawKey(frame, labels);
    this.drawNames(labels, [...visible], lit);
    this.caption.value = this.describe(near.length > MOST_LINES);
    this.gestures.draw(frame);
  }

  /** Folded communities go by their busiest members. */
  private drawNames(labels: Labels, circles: Circle[], lit: Set<Circle>): void {
    const [{ prominence }, place] = [this.state, this.placer()];
    const spotOf = (circle: Circle) => {
      const [x, y] = place(circle);
      return { node: circle.members[0], x, y, radius: this.radius(circle), circle };
    };
    const rank = ({ members }: Circle) => prominence.ranks[members[0]];
    if (!this.folded.value) circles.sort((a, b) => rank(a) - rank(b));
    const spots = circles.slice(0, MOST_SPOTS).map(spotOf);
    for (const { x, y, radius } of spots) labels.avoid(x, y, radius);
    const chosen = lit.size <= FEW_LIT ? [...lit].map(spotOf) : [];
    const named = this.folded.value ? spots.slice(0, MOST_DISCS) : chosen;
    for (const { x, y, radius, circle } of named) {
      const style = { offset: radius + 1, reach: 2, bold: lit.has(circle) };
      labels.place(prominence.nameOf(circle.members), x, y, style);
    }
    if (this.folded.value) return;
    const { zoom } = this.camera.pose.value;
    nameNodes(this.state, labels, spots, zoom, new Set(chosen.map(({ node }) => node)));
  }

  private drawLines({ context }: Frame, lines: Line[], opacity: number): void {
    const [place, { shared, differing }] = [this.placer(), this.data.colors];
    const heaviest = this.glyphs.value.lines.reduce((most, line) => Math.max(most, line.count), 1);
    const width = (count: number) =>
      this.folded.value ? 9 * Math.sqrt(count / Math.max(heaviest, 9)) : 1;
    const passes: [string, (line: Line) => number][] =
      this.spans.value.length > 1
        ? [
            [differing, (line) => (line.count > line.shared ? line.count : 0)],
            [shared, (line) => line.shared],
          ]
        : [[this.state.theme.value.muted, (line) => line.count]];
    context.globalAlpha = opacity;
    for (const [color, countOf] of passes) {
      context.strokeStyle = color;
      for (const line of lines.filter(countOf)) {
        context.lineWidth = width(countOf(line));
        context.beginPath();
        context.moveTo(...place(line.from));
        context.lineTo(...place(line.to));
        context.stroke();
      }
    }
  }

  /** A pie of its members' colours or, when comparing, of shared and differing members. */
  private drawCircle({ context }: Frame, circle: Circle, [x, y]: Point, lit: boolean): void {
    const { colorOf, snapshot, theme, hover } = this.state;
    const { members, shared } = circle;
    const slices = new Map<string, number>();
    if (this.spans.value.length > 1) {
      slices
        .set(this.data.colors.shared, shared)
        .set(this.data.colors.differing, members.length - shared);
    } else {
      for (const color of members.map((node) => colorOf.value(node, snapshot.value)).sort()) {
        slices.set(css(color), (slices.get(css(color)) ?? 0) + 1);
      }
    }
    const radius = this.radius(circle);
    let angle = -Math.PI / 2;
    for (const [color, count] of slices) {
      const from = angle;
      angle += (2 * Math.PI * count) / members.length;
      context.beginPath();
      context.moveTo(x, y);
      context.arc(x, y, radius, from, angle);
      context.fillStyle = color;
      context.fill();
    }
    const hovered = members.includes(hover.value);
    if (radius < 2.5 && !hovered) return;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.lineWidth = hovered ? 2.5 : 1;
    context.strokeStyle = lit || hovered ? theme.value.ink : theme.value.paper;
    context.stroke();
  }

  private drawKey({ context }: Frame, labels: Labels): void {
    if (this.spans.value.length < 2) return;
    for (const [i, [text, color]] of Object.entries(this.data.colors).entries()) {
      context.fillStyle = color;
      context.fillRect(10, 6 + 17 * i, 10, 10);
      labels.place(text, 20, 11 + 17 * i, { offset: 3 });
    }
  }

  private describe(thinned: boolean): string {
    const { scene } = this.state;
    const [spans, { nodes, pairs }] = [this.spans.value, this.chosen.value];
    const names = spans.map(
      ([first, last]) => timeOf(scene, first) + (first < last ? ` to ${scene.times[last]}` : ""),
    );
    const when = names.length > 2 ? `${names.length} periods` : names.join(" and ");
    const folded = this.folded.value ? " Zoom in to unfold the communities." : "";
    const partial = thinned || this.data.omitted ? " Only the heaviest edges are drawn." : "";
    return `${when}: ${counted(nodes.length, "node")}, ${counted(pairs.length, "edge")}.${folded}${partial}`;
  }
}

/** The more lines, the fainter each. */
const strength = (count: number): number => clamp(7 / Math.sqrt(count), 0.08, 0.5);

export default {
  guide: [
    [
      "Network",
      "Each node has one fixed place, and the lines are the real ties of the current time. A disc is a computed community, which unfolds as you zoom in.",
    ],
  ],
  mount: (data, context) => void new Network(data, context),
} satisfies View<Data>;
