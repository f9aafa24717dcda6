/** What never changes in a widget's life. Made by `widget/stage.py`. */

import type { Channel } from "./channels.ts";
import type { Findings } from "./findings.ts";

export interface Scene {
  names: string[];
  /** The ids as text, where `names` are something else. */
  ids: string[] | null;
  /** Every node, the busiest first; null without a graph. */
  prominent: ArrayLike<number> | null;
  times: string[];
  /** The user's own values as text, where `times` are something else. */
  ownTimes: string[] | null;
  /** What goes before a time in a sentence, and before a bare number anywhere. */
  timeWords: { preposition: string; prefix: string };
  /** Each snapshot that follows a stretch with none, and the length of that. */
  skipped: [snapshot: number, length: string][];
  graph: { directed: boolean } | null;
  attributes: Channel[];
  /** Channels that Python works out on request. */
  metrics: string[];
  /** Whether a brush can be measured. */
  hasEmbeddings: boolean;
  /** Null if nothing could be tested. */
  findings: Findings | null;
  /** Only for vectors that have no graph, and too few snapshots to test. */
  movers: Movers | null;
  /** The repr of each result that the views rest on. */
  about: string[];
  height: number;
  views: { name: string; title: string; data: unknown }[];
}

/** Made by `widget/movers.py`. */
export interface Movers {
  /** The snapshots that a node needs, to be tested. */
  needed: number;
  /** The mean change on the way into each snapshot. */
  means: Float32Array;
  top: { node: number; snapshot: number; change: number }[];
}

/** A snapshot's label for a list, where a bare number would pass for an amount. */
export const timeOf = ({ times, timeWords }: Scene, snapshot: number): string =>
  timeWords.prefix + times[snapshot];

/** As in a sentence: "in 2004", "at time 3". */
export const when = (scene: Scene, snapshot: number): string =>
  `${scene.timeWords.preposition} ${timeOf(scene, snapshot)}`;
