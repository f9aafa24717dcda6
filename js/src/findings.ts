/** What stands out from chance. Made by `widget/findings.py`. */

import type { Way } from "./ties.ts";

/** A node that is not drawn is -1, and has only its name. */
export type Named = [node: number, name: string];
/** In a turning point it is a pair, under both names. */
export type Partner = [...Named, before: number, after: number, way: Way];

interface Common {
  text: string;
  /** It compares the snapshots from `start` up to `time` with those from there up to `stop`. */
  start: number;
  time: number;
  stop: number;
  /** The earliest and the latest time that it may have, if those are known and differ. */
  between: [number, number] | null;
  /** Whether the earlier state returns at `stop`. */
  passing: boolean;
  size: number;
  q: number;
}

interface Tied extends Common {
  partners: Partner[];
  others: [count: number, before: number, after: number];
}

export interface NodeFinding extends Tied {
  kind: "moved" | "surged" | "faded" | "handed over";
  /** The node, and in a hand-over its successor, whose weights are those after. */
  subjects: Named[];
}

export interface TurningPoint extends Tied {
  kind: "turning point";
  /** A bit for each node, lowest bit first. */
  members: Uint8Array;
  /** How many of the members, the busiest, the weights are about. */
  counted: number;
}

/** Where there is no graph, and so no partners. */
export interface VectorMove extends Common {
  kind: "moved";
  subjects: Named[];
  neighbors: [before: Named[], after: Named[]];
}

export type Finding = NodeFinding | TurningPoint | VectorMove;

export interface Findings {
  tested: "graph" | "embeddings";
  /** The most important first. A large graph has more, which `totals` counts. */
  listed: Finding[];
  totals: [kind: Finding["kind"], count: number][];
  /** How many findings about single nodes each snapshot has. */
  bySnapshot: Int32Array;
  /** What to say if there is none. */
  verdict: string;
  notes: string[];
}

/** The drawn nodes that a finding is about, ascending. */
export function nodesOf(finding: Finding): number[] {
  if (finding.kind !== "turning point") {
    const nodes = finding.subjects.map(([node]) => node);
    return nodes.filter((node) => node >= 0).sort((a, b) => a - b);
  }
  const nodes: number[] = [];
  for (let node = 0; node < 8 * finding.members.length; node++) {
    if ((finding.members[node >>> 3] >> (node & 7)) & 1) nodes.push(node);
  }
  return nodes;
}

/** A q-value for someone who has not met one. */
export function evidence(q: number): string {
  const strength = q < 0.001 ? "very strong" : q <= 0.01 ? "strong" : q <= 0.05 ? "some" : "weak";
  const value = q < 0.001 ? "q < 0.001" : `q = ${q}`;
  return `${strength} evidence (${value.replaceAll(" ", "\u00a0")})`;
}
