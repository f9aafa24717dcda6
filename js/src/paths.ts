/** Every node's position in the snapshots that it is present in. Made by `widget/paths.py`. */

import { search } from "./numbers.ts";

export interface PathData {
  /** Half the size of the layout along each of its two or three axes; the largest is 1. */
  reach: number[];
  /** A bit for each snapshot and node, lowest bit first. */
  present: Uint8Array;
  /** Coordinates of the present ones, with -1..1 stored as 0..65535. */
  positions: Uint16Array;
  /** How many ties each of those rests on, up to 255; 0 or missing if the model cannot say. */
  support?: Uint8Array;
  /**
   * In a very large picture, the nodes that are not drawn: when each is present, laid out as
   * above, and for every node one place that stands for its whole path.
   */
  resting?: { present: Uint8Array; positions: Uint16Array };
}

export type Position = [x: number, y: number, z: number];

const hasBit = (bits: Uint8Array, at: number): boolean => !!((bits[at >>> 3] >> (at & 7)) & 1);

export const unpack = (stored: number): number => stored / 32767.5 - 1;

/** A row for each node in each snapshot, by snapshot and then by node. */
export class Paths {
  readonly dims: number;
  /** Snapshot i owns rows `offsets[i]` to `offsets[i + 1]`. */
  readonly offsets: Int32Array;
  /** The node of each row. */
  readonly nodes: Int32Array;

  constructor(
    readonly data: PathData,
    readonly nodeCount: number,
    readonly snapshots: number,
  ) {
    this.dims = data.reach.length;
    this.offsets = new Int32Array(snapshots + 1);
    this.nodes = new Int32Array(data.positions.length / this.dims);
    let row = 0;
    for (let snapshot = 0, bit = 0; snapshot < snapshots; snapshot++) {
      for (let node = 0; node < nodeCount; node++, bit++) {
        if (hasBit(data.present, bit)) this.nodes[row++] = node;
      }
      this.offsets[snapshot + 1] = row;
    }
  }

  /** -1 where the node is absent. The rows of resting nodes follow those that are drawn. */
  row(node: number, snapshot: number): number {
    if (snapshot < 0 || snapshot >= this.snapshots) return -1;
    if (this.rests(node, snapshot)) return this.nodes.length + node;
    return search(this.nodes, node, this.offsets[snapshot], this.offsets[snapshot + 1]);
  }

  coordinate(row: number, axis: number): number {
    if (axis >= this.dims) return 0;
    const { positions, resting } = this.data;
    const at = row * this.dims + axis;
    return unpack(
      resting && at >= positions.length ? resting.positions[at - positions.length] : positions[at],
    );
  }

  everRests(node: number): boolean {
    for (let at = 0; at < this.snapshots; at++) if (this.rests(node, at)) return true;
    return false;
  }

  private rests(node: number, snapshot: number): boolean {
    const { resting } = this.data;
    return !!resting && hasBit(resting.present, snapshot * this.nodeCount + node);
  }

  position(row: number): Position {
    return [this.coordinate(row, 0), this.coordinate(row, 1), this.coordinate(row, 2)];
  }

  /** Where a node is at a fractional time; null unless it is in the nearest snapshot. */
  at(node: number, time: number): Position | null {
    const [from, to] = [this.row(node, Math.floor(time)), this.row(node, Math.ceil(time))];
    const share = time % 1;
    if ((share < 0.5 ? from : to) < 0) return null;
    const [a, b] = [this.position(from < 0 ? to : from), this.position(to < 0 ? from : to)];
    return a.map((value, axis) => value + (b[axis] - value) * share) as Position;
  }

  /** The `k` other nodes closest to `node` in a snapshot. */
  nearest(node: number, snapshot: number, k: number): number[] {
    const own = this.row(node, snapshot);
    if (own < 0) return [];
    const [x, y, z] = this.position(own);
    const best: [distance: number, node: number][] = [];
    for (let row = this.offsets[snapshot]; row < this.offsets[snapshot + 1]; row++) {
      const distance =
        (this.coordinate(row, 0) - x) ** 2 +
        (this.coordinate(row, 1) - y) ** 2 +
        (this.coordinate(row, 2) - z) ** 2;
      if (row === own || (best.length === k && distance >= best[k - 1][0])) continue;
      best.splice(best.findLastIndex(([other]) => other <= distance) + 1, 0, [
        distance,
        this.nodes[row],
      ]);
      if (best.length > k) best.pop();
    }
    return best.map(([, other]) => other);
  }
}
