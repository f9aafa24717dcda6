/** One step of a tour. */

import type { Finding } from "./findings.ts";

/** Made by `widget/tour.py`, or from a finding. */
export interface Stop {
  time: number;
  /** Ascending. */
  nodes: number[];
  caption: string;
  finding?: Finding;
}
