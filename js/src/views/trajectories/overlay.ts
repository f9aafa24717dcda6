/** What is drawn for a few nodes only: whole paths and rings. */

import { type Point, type Transform, toScreen } from "../../canvas/camera.ts";
import type { Labels } from "../../canvas/labels.ts";
import type { Frame } from "../../canvas/surface.ts";
import type { Paths } from "../../paths.ts";
import { timeOf } from "../../scene.ts";
import type { State } from "../../state.ts";

/** Stops within this many pixels are one stay, under one time label. */
const NEAR = 24;

interface Stop {
  snapshot: number;
  point: Point;
}

const distance = ({ point: a }: Stop, { point: b }: Stop): number =>
  Math.hypot(a[0] - b[0], a[1] - b[1]);

export class Overlay {
  constructor(
    readonly frame: Frame,
    private readonly state: State,
    private readonly paths: Paths,
    private readonly transform: Transform,
  ) {}

  /** Where a node is now, if it is present. */
  now(node: number): Point | null {
    const position = this.paths.at(node, this.state.time.value);
    return position && toScreen(this.transform, ...position);
  }

  /** Where a node is at `time` or else was last seen; before its arrival, where it will appear. */
  lastSeen(node: number, time = this.state.time.value): Point | null {
    const { paths } = this;
    let position = paths.at(node, time);
    for (let at = Math.floor(time); !position && at >= 0; at--) position = paths.at(node, at);
    for (let at = Math.ceil(time); !position && at < paths.snapshots; at++)
      position = paths.at(node, at);
    return position && toScreen(this.transform, ...position);
  }

  stops(node: number): Stop[] {
    const stops: Stop[] = [];
    for (let snapshot = 0; snapshot < this.paths.snapshots; snapshot++) {
      const row = this.paths.row(node, snapshot);
      if (row >= 0)
        stops.push({ snapshot, point: toScreen(this.transform, ...this.paths.position(row)) });
    }
    return stops;
  }

  /** A line through every stop, with arrows; dashed where the node was away. */
  path(stops: Stop[], color: string, width: number): void {
    const { context } = this.frame;
    context.strokeStyle = context.fillStyle = color;
    context.lineWidth = width;
    stops.forEach(({ snapshot, point: [x, y] }, i) => {
      context.beginPath();
      context.arc(x, y, width * 1.3, 0, 2 * Math.PI);
      context.fill();
      if (!i) return;
      const [fromX, fromY] = stops[i - 1].point;
      context.setLineDash(snapshot - stops[i - 1].snapshot > 1 ? [2, 5] : []);
      context.beginPath();
      context.moveTo(fromX, fromY);
      context.lineTo(x, y);
      context.stroke();
      const length = Math.hypot(x - fromX, y - fromY);
      if (length > 22) this.arrow([fromX, fromY], [x, y], 3 + width * 1.5, length / 2);
    });
    context.setLineDash([]);
  }

  /** Time labels at the first and last stay, and at the ends of the longest steps. */
  dates(stops: Stop[], labels: Labels, most: number): void {
    const stays: { first: Stop; last: Stop }[] = [];
    for (const stop of stops) {
      const stay = stays.at(-1);
      if (stay && distance(stay.first, stop) < NEAR) stay.last = stop;
      else stays.push({ first: stop, last: stop });
    }
    const step = (i: number) =>
      stays[i - 1] && stays[i] ? distance(stays[i - 1].last, stays[i].first) : 1e9;
    const weights = stays.map((_, i) => Math.max(step(i), step(i + 1)));
    const ranked = [...stays.keys()].sort((a, b) => weights[b] - weights[a]);
    const { scene } = this.state;
    const style = { size: 10, offset: 9, reach: 3, color: this.state.theme.value.muted };
    for (const { first, last } of ranked.slice(0, most).map((i) => stays[i])) {
      const until = first === last ? "" : ` to ${scene.times[last.snapshot]}`;
      labels.place(timeOf(scene, first.snapshot) + until, ...first.point, style);
    }
  }

  /** A broken ring, for a node that is not there now. */
  ghost([x, y]: Point, radius: number): void {
    const { context } = this.frame;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.strokeStyle = this.state.theme.value.ink;
    context.lineWidth = 1.2;
    context.setLineDash([1.5, 3]);
    context.stroke();
    context.setLineDash([]);
  }

  ring([x, y]: Point, radius: number, fill: string): void {
    const { context } = this.frame;
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fillStyle = fill;
    context.strokeStyle = this.state.theme.value.ink;
    context.lineWidth = 1.5;
    context.fill();
    context.stroke();
  }

  /** An arrowhead in the current fill, `back` pixels short of `to`. */
  arrow(from: Point, to: Point, size: number, back: number): void {
    const { context } = this.frame;
    context.save();
    context.translate(...to);
    context.rotate(Math.atan2(to[1] - from[1], to[0] - from[0]));
    context.translate(-back, 0);
    context.beginPath();
    context.moveTo(size, 0);
    context.lineTo(-size * 0.6, size * 0.7);
    context.lineTo(-size * 0.6, -size * 0.7);
    context.fill();
    context.restore();
  }
}
