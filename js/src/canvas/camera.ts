/** Pan, zoom and orbit over a world that is centred on the origin, with y up. */

import { signal } from "@preact/signals-core";
import { clamp } from "../numbers.ts";

export type Point = [x: number, y: number];
type Row = [number, number, number, number];

/** Rows that turn (x, y, z, 1) into CSS pixels, and into nearness to the eye in world units. */
export interface Transform {
  x: Row;
  y: Row;
  depth: Row;
}

export const apply = (row: Row, x: number, y: number, z = 0): number =>
  row[0] * x + row[1] * y + row[2] * z + row[3];

export const toScreen = (transform: Transform, x: number, y: number, z = 0): Point => [
  apply(transform.x, x, y, z),
  apply(transform.y, x, y, z),
];

export interface Pose {
  /** The offset of the origin from the middle of the canvas, in CSS pixels. */
  panX: number;
  panY: number;
  zoom: number;
  yaw: number;
  pitch: number;
}

const MARGIN = 26;

export class Camera {
  readonly pose;
  private readonly home: Pose;

  /** `reach` is half the world's size along each axis. With three, the camera orbits. */
  constructor(
    readonly reach: number[],
    home: Partial<Pose> = {},
  ) {
    const [yaw, pitch] = this.orbits ? [-0.5, 0.35] : [0, 0];
    this.home = { panX: 0, panY: 0, zoom: 1, yaw, pitch, ...home };
    this.pose = signal(this.home);
  }

  get orbits(): boolean {
    return this.reach.length === 3;
  }

  transform(width: number, height: number, pose = this.pose.value): Transform {
    const { panX, panY, zoom, yaw, pitch } = pose;
    const around = Math.max(...this.reach) * 1.2;
    const [reachX, reachY] = this.orbits ? [around, around] : this.reach;
    const fit = (room: number, reach: number) => Math.max(room / 2 - MARGIN, 1) / (reach || 1e-3);
    const scale = zoom * Math.min(fit(width, reachX), fit(height, reachY));
    const [cy, sy, cp, sp] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
    return {
      x: [scale * cy, 0, scale * sy, width / 2 + panX],
      y: [-scale * sp * sy, -scale * cp, scale * sp * cy, height / 2 + panY],
      depth: [-cp * sy, sp, cp * cy, 0],
    };
  }

  pan(dx: number, dy: number): void {
    const pose = this.pose.peek();
    this.pose.value = { ...pose, panX: pose.panX + dx, panY: pose.panY + dy };
  }

  orbit(dx: number, dy: number): void {
    const pose = this.pose.peek();
    const pitch = clamp(pose.pitch + dy / 150, -Math.PI / 2, Math.PI / 2);
    this.pose.value = { ...pose, yaw: pose.yaw + dx / 150, pitch };
  }

  /** Zoom about a point given from the middle of the canvas, which stays where it is. */
  zoomBy(factor: number, x = 0, y = 0): void {
    const pose = this.pose.peek();
    const zoom = clamp(pose.zoom * factor, 0.3, 500);
    const grown = zoom / pose.zoom;
    const [panX, panY] = [x + (pose.panX - x) * grown, y + (pose.panY - y) * grown];
    this.pose.value = { ...pose, zoom, panX, panY };
  }

  /** Pan to points on a canvas of this size if any is out of view, and zoom out as far as needed. */
  bringIntoView(points: Point[], width: number, height: number): void {
    if (points.every(([x, y]) => x > 0 && y > 0 && x < width && y < height)) return;
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    const factor = Math.min(1, (0.7 * width) / (right - left), (0.7 * height) / (bottom - top));
    this.pan((width - left - right) / 2, (height - top - bottom) / 2);
    this.zoomBy(factor);
    if (this.pose.peek().zoom <= this.home.zoom) this.reset();
  }

  reset(): void {
    this.pose.value = this.home;
  }
}
