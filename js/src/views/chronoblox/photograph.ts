/** Every snapshot's groups in one plane, with the current ones in front. */

import { signal } from "@preact/signals-core";
import { Camera, type Point, toScreen } from "../../canvas/camera.ts";
import { Labels } from "../../canvas/labels.ts";
import type { Region } from "../../canvas/region.ts";
import type { Frame } from "../../canvas/surface.ts";
import { css } from "../../channels.ts";
import { clamp, counted, short } from "../../numbers.ts";
import { Backdrop } from "./backdrop.ts";
import type { Groups } from "./groups.ts";
import { hull } from "./hull.ts";

type Context = Frame["context"];

const TURN = 2 * Math.PI;
const GOLDEN = Math.PI * (3 - Math.sqrt(5));
/** The share of the canvas that the circles of the fullest snapshot cover. */
const COVER = 0.035;
const LARGEST_RADIUS = 24;
const MOST_LABELS = 30;

export class Photograph {
  readonly camera: Camera;
  readonly layers = {
    "Other snapshots": signal(true),
    Edges: signal(true),
    Hull: signal(true),
    "All lineages": signal(false),
    "Path of the centre": signal(false),
    Labels: signal(true),
  };
  private readonly backdrop = new Backdrop();
  /** Largest first, so that none is hidden. */
  private readonly bySize: number[];
  /** How many earlier groups of its snapshot have the same position; they form a spiral. */
  private readonly twins: Int32Array;
  /** As last drawn. */
  private at: (group: number) => Point = () => [0, 0];
  private unit = 1;

  constructor(private readonly groups: Groups) {
    this.camera = new Camera(groups.data.reach.map((reach) => reach * 1.06));
    this.bySize = this.sorted([...groups.snapshots.keys()]);
    const [seen, { positions }] = [new Map<string, number>(), groups.data];
    this.twins = groups.snapshots.map((snapshot, group) => {
      const spot = `${snapshot} ${positions[2 * group]} ${positions[2 * group + 1]}`;
      const earlier = seen.get(spot) ?? 0;
      seen.set(spot, earlier + 1);
      return earlier;
    });
  }

  draw(frame: Frame): void {
    const { groups, layers } = this;
    const { context, width, height } = frame;
    const { time, theme, snapshot } = groups.state;
    const [transform, pose] = [this.camera.transform(width, height), this.camera.pose.value];
    const { positions } = groups.data;
    this.at = (group) => {
      const [x, y] = toScreen(transform, positions[2 * group], positions[2 * group + 1]);
      const twins = this.twins[group];
      const away = twins && 1.25 * Math.sqrt(twins + 1.5) * this.radius(group);
      return [x + away * Math.cos(twins * GOLDEN), y + away * Math.sin(twins * GOLDEN)];
    };
    const roomy = Math.sqrt((COVER * width * height) / Math.PI / groups.mostMembers);
    this.unit = Math.min(roomy, LARGEST_RADIUS / Math.sqrt(groups.size(this.bySize[0])));
    this.unit *= pose.zoom ** 0.25;

    const still = [
      groups.colors,
      groups.litShares,
      groups.lineage,
      ...Object.values(layers),
      theme,
    ];
    const inputs = [pose, ...still.map((input) => input.value)];
    this.backdrop.paint(frame, inputs, (behind) => this.drawBehind(behind, frame));
    const before = Math.floor(time.value);
    const passed = time.value - before;
    this.drawSnapshot(context, before, 1 - passed);
    if (passed) this.drawSnapshot(context, before + 1, passed);

    context.globalAlpha = 1;
    context.strokeStyle = theme.value.ink;
    context.lineWidth = 2;
    for (const group of [...groups.ringed.value, groups.picked.value]) {
      if (group >= 0) this.circle(context, group, 3).stroke();
    }
    const labels = new Labels(frame, theme.value);
    this.drawSizeKey(labels);
    if (layers.Labels.value) this.drawLabels(labels, snapshot.value);
  }

  /** The group under a point: of the current snapshot if there is one, and the smallest. */
  find([x, y]: Point): number {
    const gap = (group: number) => {
      const [cx, cy] = this.at(group);
      return Math.hypot(cx - x, cy - y) - this.radius(group);
    };
    const others = this.layers["Other snapshots"].value ? this.bySize : [];
    for (const among of [this.sorted(this.groups.of(this.groups.state.snapshot.value)), others]) {
      let [best, least] = [-1, 4];
      for (const group of among) {
        const away = Math.max(gap(group), 0);
        if (away <= least) [best, least] = [group, away];
      }
      if (best >= 0) return best;
    }
    return -1;
  }

  inside(region: Region): number[] {
    const current = this.groups.of(this.groups.state.snapshot.value);
    return current.filter((group) => region.contains(...this.at(group)));
  }

  private sorted(groups: number[]): number[] {
    return groups.sort((a, b) => this.groups.size(b) - this.groups.size(a));
  }

  private radius(group: number): number {
    return Math.max(1.5, this.unit * Math.sqrt(this.groups.size(group)));
  }

  private circle(context: Context, group: number, margin = 0): Context {
    context.beginPath();
    context.arc(...this.at(group), this.radius(group) + margin, 0, TURN);
    return context;
  }

  private line(context: Context, pairs: ArrayLike<number>, i: number): void {
    context.beginPath();
    context.moveTo(...this.at(pairs[2 * i]));
    context.lineTo(...this.at(pairs[2 * i + 1]));
    context.stroke();
  }

  /** Fill a group at `opacity`; if only some members are lit, just their slice of it. */
  private disc(context: Context, group: number, opacity: number, unlit: number): void {
    const share = this.groups.litShares.value?.[group] ?? 1;
    context.fillStyle = css(this.groups.colors.value[group]);
    context.globalAlpha = share === 1 ? opacity : unlit;
    this.circle(context, group).fill();
    if (!share || share === 1) return;
    const centre = this.at(group);
    context.globalAlpha = opacity;
    context.beginPath();
    context.moveTo(...centre);
    context.arc(...centre, this.radius(group), -TURN / 4, (Math.max(share, 0.04) - 0.25) * TURN);
    context.fill();
  }

  private drawBehind(context: Context, { width, height }: Frame): void {
    const { groups, layers } = this;
    const { links, lineages } = groups.data;
    const [theme, lineage] = [groups.state.theme.value, groups.lineage.value];
    // The more snapshots lie on top of one another, the fainter each must be.
    const faint = clamp(0.6 / Math.sqrt(groups.state.lastSnapshot + 1), 0.04, 0.25);
    const lit = groups.litShares.value ? 2 * faint : faint;
    for (const group of layers["Other snapshots"].value ? this.bySize : []) {
      const [[x, y], radius] = [this.at(group), this.radius(group)];
      if (x < -radius || y < -radius || x > width + radius || y > height + radius) continue;
      this.disc(context, group, lit, faint / 3);
    }
    for (let i = 0; i < links.length / 2; i++) {
      const own = lineages[links[2 * i]] === lineage;
      if (!own && !layers["All lineages"].value) continue;
      context.globalAlpha = own ? 0.8 : 0.5;
      context.strokeStyle = own ? theme.ink : css(groups.colors.value[links[2 * i]]);
      this.line(context, links, i);
    }
    context.globalAlpha = 0.7;
    context.strokeStyle = theme.ink;
    context.setLineDash([3, 3]);
    for (const group of this.bySize) {
      if (lineages[group] === lineage) this.circle(context, group).stroke();
    }
    context.setLineDash([]);
    if (layers["Path of the centre"].value) this.drawCentres(context);
  }

  private drawCentres(context: Context): void {
    const { scene, theme } = this.groups.state;
    const [path, stops] = [new Path2D(), new Path2D()];
    for (const snapshot of scene.times.keys()) {
      const points = this.groups.of(snapshot).map(this.at);
      if (!points.length) continue;
      const [x, y] = [0, 1].map((i) => points.reduce((sum, p) => sum + p[i], 0) / points.length);
      path.lineTo(x, y);
      stops.rect(x - 2, y - 2, 4, 4);
    }
    context.strokeStyle = context.fillStyle = theme.value.alarm;
    context.stroke(path);
    context.fill(stops);
  }

  private drawSnapshot(context: Context, snapshot: number, opacity: number): void {
    const { groups, layers } = this;
    const [theme, current] = [groups.state.theme.value, this.sorted(groups.of(snapshot))];
    if (layers.Hull.value) this.drawHull(context, current, opacity);
    const { starts, ends, strengths } = groups.data.edges;
    const thinning = clamp(8 / Math.sqrt(starts[snapshot + 1] - starts[snapshot]), 0.2, 1);
    context.strokeStyle = theme.ink;
    for (let i = starts[snapshot]; layers.Edges.value && i < starts[snapshot + 1]; i++) {
      context.globalAlpha = opacity * thinning * (0.15 + 0.5 * strengths[i]);
      context.lineWidth = 0.5 + 3.5 * thinning * strengths[i];
      this.line(context, ends, i);
    }
    for (const group of current) {
      context.globalAlpha = opacity;
      context.fillStyle = theme.paper;
      this.circle(context, group).fill();
      this.disc(context, group, opacity, opacity * 0.2);
      context.globalAlpha = opacity * (groups.litShares.value?.[group] === 0 ? 0.25 : 0.85);
      context.lineWidth = Math.min(1, this.radius(group) / 6);
      this.circle(context, group).stroke();
    }
  }

  private drawHull(context: Context, current: number[], opacity: number): void {
    const corners = current.length > 200 ? 6 : 32;
    const rims = current.flatMap((group) => {
      const [[x, y], radius] = [this.at(group), this.radius(group) + 6];
      return Array.from({ length: corners }, (_, i): Point => {
        const angle = (i / corners) * TURN;
        return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
      });
    });
    context.beginPath();
    for (const corner of hull(rims)) context.lineTo(...corner);
    context.closePath();
    context.fillStyle = context.strokeStyle = this.groups.state.theme.value.alarm;
    context.globalAlpha = 0.04 * opacity;
    context.fill();
    context.globalAlpha = 0.45 * opacity;
    context.lineWidth = 1;
    context.stroke();
  }

  /** Two circles of round sizes, on the canvas so that a downloaded picture has them too. */
  private drawSizeKey(labels: Labels): void {
    const { context } = labels.frame;
    const largest = 10 ** Math.floor(Math.log10(this.groups.size(this.bySize[0])));
    const most = this.groups.size(this.bySize[0]) >= 5 * largest ? 5 * largest : largest;
    const radii = (count: number) => Math.max(1.5, this.unit * Math.sqrt(count));
    const y = Math.max(9, radii(most) + 2);
    let x = 10;
    context.strokeStyle = context.fillStyle = this.groups.state.theme.value.muted;
    [context.lineWidth, context.textAlign, context.textBaseline] = [1, "left", "middle"];
    for (const count of new Set([Math.ceil(most / 5), most])) {
      const text = count === most ? counted(count, "member") : short(count);
      context.beginPath();
      context.arc(x + radii(count), y, radii(count), 0, TURN);
      context.stroke();
      x += 2 * radii(count) + 4;
      context.fillText(text, x, y);
      x += context.measureText(text).width + 10;
    }
    labels.reserve(0, 0, x, 2 * y);
  }

  private drawLabels(labels: Labels, snapshot: number): void {
    const [{ groups }, { frame }] = [this, labels];
    const seen = this.sorted(groups.of(snapshot)).filter((group) => {
      const [x, y] = this.at(group);
      const dimmed = groups.litShares.value?.[group] === 0;
      return !dimmed && x > 0 && y > 0 && x < frame.width && y < frame.height;
    });
    const named = seen.slice(0, MOST_LABELS);
    for (const group of named) labels.avoid(...this.at(group), this.radius(group));
    for (const group of named) {
      const text = groups.caption(group);
      const radius = this.radius(group);
      const fits = radius > 3.2 * text.length + 3;
      labels.place(text, ...this.at(group), { offset: fits ? 0 : radius + 1, reach: 1 });
    }
  }
}
