/** Where the nodes are on screen right now, for picking, labels and drawing without WebGL. */

import { apply, type Point, type Transform } from "../../canvas/camera.ts";
import type { Region } from "../../canvas/region.ts";
import type { Lookup } from "../../channels.ts";
import { mix } from "../../numbers.ts";
import { unpack } from "../../paths.ts";
import { HAS_END, HAS_START, type Steps } from "./steps.ts";

type Visit = (node: number, x: number, y: number) => unknown;

export class Dots {
  constructor(
    private readonly steps: Steps,
    private readonly transform: Transform,
    private readonly time: number,
    private readonly shown: Lookup<boolean>,
  ) {}

  /** Visit the nodes of the nearest snapshot, or a steady sample of about `limit` of them. */
  each(visit: Visit, limit = Infinity): void {
    const { steps } = this;
    const from = Math.floor(this.time);
    const first = steps.offsets[from];
    const end = first + steps.sampled(from, limit / steps.busiest);
    for (let step = first; step < end; step++) this.visitStep(step, visit);
  }

  /** The first `most` nodes within a canvas of this size, in the order of `ranks`. */
  leading(ranks: Int32Array, most: number, width: number, height: number) {
    const found: { node: number; x: number; y: number }[] = [];
    const keep: Visit = (node, x, y) =>
      x > 0 && y > 0 && x < width && y < height && found.push({ node, x, y });
    for (const step of this.steps.ranked(Math.floor(this.time), ranks)) {
      if (found.length === most) break;
      this.visitStep(step, keep);
    }
    return found;
  }

  /** The node nearest to a point and no further than `reach`, or -1. */
  pick([px, py]: Point, reach: number): number {
    let [best, least] = [-1, reach ** 2];
    this.each((node, x, y) => {
      const distance = (x - px) ** 2 + (y - py) ** 2;
      if (distance <= least) [best, least] = [node, distance];
    });
    return best;
  }

  inside(region: Region): number[] {
    const nodes: number[] = [];
    this.each((node, x, y) => region.contains(x, y) && nodes.push(node));
    return nodes;
  }

  /** The nodes whose path touches the region at any time. */
  everInside(region: Region): Set<number> {
    const { steps, transform } = this;
    const nodes = new Set<number>();
    for (let snapshot = 0; snapshot + 1 < steps.offsets.length; snapshot++) {
      for (let step = steps.offsets[snapshot]; step < steps.offsets[snapshot + 1]; step++) {
        const node = steps.node(step);
        if (!(steps.words[4 * step + 3] & HAS_START) || !this.shown(node, snapshot)) continue;
        const x0 = this.place(transform.x, step, 0);
        const y0 = this.place(transform.y, step, 0);
        const x1 = this.place(transform.x, step, 1);
        const y1 = this.place(transform.y, step, 1);
        if (region.touches(x0, y0, x1, y1)) nodes.add(node);
      }
    }
    return nodes;
  }

  private visitStep(step: number, visit: Visit): void {
    const { steps, time, transform } = this;
    const node = steps.node(step);
    const share = time % 1;
    const isThere = steps.words[4 * step + 3] & (share < 0.5 ? HAS_START : HAS_END);
    if (!isThere || !this.shown(node, Math.round(time))) return;
    visit(node, this.place(transform.x, step, share), this.place(transform.y, step, share));
  }

  private place(row: Transform["x"], step: number, share: number): number {
    const { words } = this.steps;
    const from = words[4 * step];
    const to = words[4 * step + 1];
    const z = words[4 * step + 2];
    return apply(
      row,
      unpack(mix(from & 65535, to & 65535, share)),
      unpack(mix(from >>> 16, to >>> 16, share)),
      unpack(mix(z & 65535, z >>> 16, share)),
    );
  }
}
