/** Who stands out among some nodes, and what to call them together. */

import type { Scene } from "./scene.ts";

const SHORT_NAME = 5;

/** Two names, or three if they are short. `figures/communities.py` has the same. */
export function groupName(leaders: string[]): string {
  const brief = leaders.slice(0, 3).every((name) => name.length <= SHORT_NAME);
  const names = leaders.slice(0, brief ? 3 : 2);
  const last = names.pop() ?? "";
  return names.length ? `${names.join(", ")} & ${last}` : last;
}

export class Prominence {
  /** Every node, the busiest first. */
  readonly order: ArrayLike<number>;
  /** Each node's place in `order`. */
  readonly ranks: Int32Array;

  constructor(private readonly scene: Scene) {
    this.ranks = new Int32Array(scene.names.length);
    this.order = scene.prominent ?? this.ranks.map((_, node) => node);
    for (let rank = 0; rank < this.ranks.length; rank++) this.ranks[this.order[rank]] = rank;
  }

  /** The `most` busiest of `nodes`, in order. */
  leaders(nodes: ArrayLike<number>, most: number): number[] {
    const ranks = new Int32Array(nodes).map((node) => this.ranks[node]).sort();
    return Array.from(ranks.subarray(0, most), (rank) => this.order[rank]);
  }

  nameOf(nodes: ArrayLike<number>): string {
    return groupName(this.leaders(nodes, 3).map((node) => this.scene.names[node]));
  }
}
