/** Paths rearranged for the GPU: one record for each node's move out of each snapshot. */

import type { Lookup, Rgb } from "../../channels.ts";
import type { Paths } from "../../paths.ts";
import { gradeOf } from "./certainty.ts";

/** Bits of a step's last word, above its node: which of its two ends exist. */
export const HAS_START = 1 << 30;
export const HAS_END = 1 << 29;
/** Below those, two bits for the grade of certainty at each end. */
export const START_GRADE = 27;
export const END_GRADE = 25;
const NODE_BITS = (1 << END_GRADE) - 1;

/** A style word holds the colour, and above it the radius in these parts of the usual one. */
export const SIZE_PARTS = 64;

/** Some of the steps, in their order. Snapshot i owns `steps[offsets[i]]` up to the next offset. */
export interface ChosenSteps {
  steps: Uint32Array;
  offsets: Int32Array;
}

export class Steps {
  /** Four words a step: start xy, end xy, start and end z, and the node with its flags. */
  readonly words: Uint32Array;
  /** Snapshot i owns steps `offsets[i]` to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  /** The number of nodes in the fullest snapshot. */
  readonly busiest: number = 0;
  private readonly ranks: Int32Array;
  private lastRanked = { snapshot: -1, steps: new Int32Array() };

  /**
   * Within a snapshot, steps follow one fixed shuffle of the nodes. So no group hides another by
   * being drawn last, and the first few are a fair sample that is the same in every snapshot.
   */
  constructor(paths: Paths) {
    const { nodeCount, snapshots, dims, data } = paths;
    const order = shuffled(nodeCount);
    this.ranks = new Int32Array(nodeCount);
    order.forEach((node, rank) => {
      this.ranks[node] = rank;
    });
    const rowsIn = (snapshot: number) => {
      const rows = new Int32Array(nodeCount).fill(-1);
      const end = paths.offsets[snapshot + 1] ?? 0;
      for (let row = paths.offsets[snapshot]; row < end; row++) rows[paths.nodes[row]] = row;
      return rows;
    };
    const xy = (row: number) => data.positions[row * dims] | (data.positions[row * dims + 1] << 16);
    const z = (row: number) => (dims > 2 ? data.positions[row * dims + 2] : 32768);
    const grade = (row: number) => (data.support ? gradeOf(data.support[row]) : 0);
    const words = new Uint32Array(4 * Math.min(2 * paths.nodes.length, nodeCount * snapshots));
    this.offsets = new Int32Array(snapshots + 1);
    let [at, next] = [0, rowsIn(0)];
    for (let snapshot = 0; snapshot < snapshots; snapshot++) {
      const here = next;
      next = rowsIn(snapshot + 1);
      for (const node of order) {
        const start = here[node];
        const end = next[node];
        if (start < 0 && end < 0) continue;
        const from = start < 0 ? end : start;
        const to = end < 0 ? start : end;
        words[at++] = xy(from);
        words[at++] = xy(to);
        words[at++] = z(from) | (z(to) << 16);
        words[at++] =
          node |
          (start < 0 ? 0 : HAS_START) |
          (end < 0 ? 0 : HAS_END) |
          (grade(from) << START_GRADE) |
          (grade(to) << END_GRADE);
      }
      this.offsets[snapshot + 1] = at / 4;
      this.busiest = Math.max(this.busiest, paths.offsets[snapshot + 1] - paths.offsets[snapshot]);
    }
    this.words = words.subarray(0, at);
  }

  node(step: number): number {
    return this.words[4 * step + 3] & NODE_BITS;
  }

  /** How many of a snapshot's first steps belong to the given share of all nodes. */
  sampled(snapshot: number, share: number): number {
    let [low, high] = [this.offsets[snapshot], this.offsets[snapshot + 1]];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.ranks[this.node(middle)] < share * this.ranks.length) low = middle + 1;
      else high = middle;
    }
    return low - this.offsets[snapshot];
  }

  /** The steps of the nodes that are set in `mask`. */
  of(mask: Uint8Array): ChosenSteps {
    const [steps, offsets] = [[] as number[], new Int32Array(this.offsets.length)];
    for (let snapshot = 1, step = 0; snapshot < offsets.length; snapshot++) {
      for (const end = this.offsets[snapshot]; step < end; step++) {
        if (mask[this.node(step)]) steps.push(step);
      }
      offsets[snapshot] = steps.length;
    }
    return { steps: Uint32Array.from(steps), offsets };
  }

  /** A snapshot's steps in order of their nodes' `ranks`, which must always be the same. */
  ranked(snapshot: number, ranks: Int32Array): Int32Array {
    if (this.lastRanked.snapshot !== snapshot) {
      const byRank = new Int32Array(ranks.length).fill(-1);
      for (let step = this.offsets[snapshot]; step < this.offsets[snapshot + 1]; step++) {
        byRank[ranks[this.node(step)]] = step;
      }
      let count = 0;
      for (const step of byRank) if (step >= 0) byRank[count++] = step;
      this.lastRanked = { snapshot, steps: byRank.subarray(0, count) };
    }
    return this.lastRanked.steps;
  }

  /** A style word for each step, at its start (`side` 0) or its end (1). Size 0 hides a step. */
  styles(
    side: 0 | 1,
    color: Lookup<Rgb>,
    size: Lookup<number>,
    shown: Lookup<boolean>,
  ): Uint32Array {
    const styles = new Uint32Array(this.words.length / 4);
    for (let snapshot = 0; snapshot + 1 < this.offsets.length; snapshot++) {
      for (let step = this.offsets[snapshot]; step < this.offsets[snapshot + 1]; step++) {
        const word = this.words[4 * step + 3];
        const node = word & NODE_BITS;
        const atEnd = side ? word & HAS_END : !(word & HAS_START);
        const at = atEnd ? snapshot + 1 : snapshot;
        if (shown(node, at)) styles[step] = color(node, at) | ((size(node, at) * SIZE_PARTS) << 24);
      }
    }
    return styles;
  }
}

function shuffled(count: number): Int32Array {
  const order = Int32Array.from({ length: count }, (_, i) => i);
  for (let i = count - 1, seed = 1; i > 0; i--) {
    seed = (seed * 48271) % 2147483647;
    const j = seed % (i + 1);
    [order[i], order[j]] = [order[j], order[i]];
  }
  return order;
}
