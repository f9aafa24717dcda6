/** What Python says about a brush. Made by `widget/answers.py`. */

import type { Ties } from "./ties.ts";

/** A score is stored as a share of this; one more means that it is undefined. */
const FULL_SCORE = 65534;

export interface Answer {
  /** The nodes that it has values for, ascending. */
  nodes: Int32Array;
  n: number;
  p: number;
  /** By node, then by transition. */
  jaccard: Uint16Array;
  rbo: Uint16Array;
  /** By node, then snapshot, then rank; -1 ends a list. Null when there would be too many. */
  neighbors: Int32Array | null;
  /** The names of neighbours that are not drawn, whose numbers follow those of the scene. */
  undrawn: string[];
  ties: Ties | null;
  /** It may lack some snapshots, and the whole answer follows. */
  draft?: boolean;
}

export type Score = "jaccard" | "rbo";

/** An answer, narrowed to the selected nodes that it covers. */
export class Covered {
  readonly nodes: number[] = [];
  private readonly rows: number[] = [];

  constructor(
    readonly answer: Answer,
    selection: Int32Array,
    private readonly snapshots: number,
  ) {
    // Both lists ascend, so one walk matches them.
    for (let i = 0, row = 0; i < selection.length && row < answer.nodes.length; ) {
      if (selection[i] < answer.nodes[row]) i++;
      else if (selection[i] > answer.nodes[row]) row++;
      else {
        this.nodes.push(selection[i++]);
        this.rows.push(row++);
      }
    }
  }

  /** The score of `nodes[i]` on the way into `snapshot`, or NaN. */
  score(name: Score, i: number, snapshot: number): number {
    if (snapshot < 1) return Number.NaN;
    const stored = this.answer[name][this.rows[i] * (this.snapshots - 1) + snapshot - 1];
    return stored <= FULL_SCORE ? stored / FULL_SCORE : Number.NaN;
  }

  /** The nearest neighbours of `nodes[i]` in `snapshot`, nearest first. */
  neighbors(i: number, snapshot: number): number[] {
    const { neighbors, nodes } = this.answer;
    if (!neighbors) return [];
    const width = neighbors.length / nodes.length / this.snapshots;
    const start = (this.rows[i] * this.snapshots + snapshot) * width;
    return [...neighbors.subarray(start, start + width)].filter((node) => node >= 0);
  }
}
