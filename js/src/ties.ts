/** Real ties, as opposed to nearness in an embedding. Made by `widget/ties.py`. */

import { search } from "./numbers.ts";

export interface Ties {
  /** Snapshot i owns ties `offsets[i]` to `offsets[i + 1]`. */
  offsets: Int32Array;
  /** Source and target of each. */
  pairs: Int32Array;
  weights: Float32Array;
  /** The nodes whose lighter ties were left out, ascending. */
  partial: Int32Array;
  /** The names of partners that are not drawn, whose numbers follow those of the scene. */
  undrawn: string[];
}

/** Seen from the node whose partner it is; empty in an undirected graph. */
export type Way = "to" | "from" | "";

export interface History {
  partner: number;
  way: Way;
  /** The weight in each snapshot that has a tie. */
  weights: Map<number, number>;
  /** The summed magnitudes. */
  total: number;
}

export const lacksSome = ({ partial }: Ties, nodes: Int32Array): boolean =>
  partial.length > 0 && nodes.some((node) => search(partial, node) >= 0);

/** A node's partners, the heaviest over all snapshots first. */
export function partnersOf(ties: Ties, node: number, directed: boolean): History[] {
  const { offsets, pairs, weights } = ties;
  const found = new Map<number, History>();
  for (let snapshot = 0; snapshot + 1 < offsets.length; snapshot++) {
    for (let i = offsets[snapshot]; i < offsets[snapshot + 1]; i++) {
      const outgoing = pairs[2 * i] === node;
      if (!outgoing && pairs[2 * i + 1] !== node) continue;
      const partner = pairs[2 * i + +outgoing];
      const key = 2 * partner + +(directed && outgoing);
      const way = directed ? (outgoing ? "to" : "from") : "";
      const history: History = found.get(key) ?? { partner, way, weights: new Map(), total: 0 };
      history.weights.set(snapshot, weights[i]);
      history.total += Math.abs(weights[i]);
      found.set(key, history);
    }
  }
  return [...found.values()].sort((a, b) => b.total - a.total);
}

export interface Company {
  /** The share of the members' weight, by magnitude, that is among themselves; NaN of none. */
  inside: number;
  /** Their partners outside with the summed weight, the heaviest by magnitude first. */
  outside: [partner: number, weight: number][];
}

/** Whom the nodes marked in `isMember` have ties with, over all snapshots. */
export function companyOf({ pairs, weights }: Ties, isMember: Uint8Array): Company {
  const sums = new Map<number, number>();
  let [inside, whole] = [0, 0];
  weights.forEach((weight, i) => {
    const members = (isMember[pairs[2 * i]] ?? 0) + (isMember[pairs[2 * i + 1]] ?? 0);
    whole += members * Math.abs(weight);
    if (members === 2) inside += 2 * Math.abs(weight);
    if (members !== 1) return;
    const partner = pairs[2 * i + (isMember[pairs[2 * i]] ?? 0)];
    sums.set(partner, (sums.get(partner) ?? 0) + weight);
  });
  const outside = [...sums].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1]));
  return { inside: inside / whole, outside };
}
