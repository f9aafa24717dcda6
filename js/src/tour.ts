/** A story told step by step: the user's own, or the main findings in order of time. */

import { batch, computed, signal } from "@preact/signals-core";
import { nodesOf } from "./findings.ts";
import { clamp } from "./numbers.ts";
import type { State } from "./state.ts";
import type { Stop } from "./stop.ts";

const MAIN_FINDINGS = 8;

export class Tour {
  /** The position in `stops`, or -1 while there is no tour. */
  readonly at = signal(-1);
  readonly stops = computed<Stop[]>(() => {
    const { ownStops, scene } = this.state;
    if (ownStops.value.length) return ownStops.value;
    const main = scene.findings?.listed.slice(0, MAIN_FINDINGS) ?? [];
    return main
      .map((finding) => ({ ...finding, nodes: nodesOf(finding), caption: finding.text, finding }))
      .sort((a, b) => a.time - b.time);
  });
  readonly stop = computed<Stop | undefined>(() => this.stops.value[this.at.value]);

  constructor(private readonly state: State) {
    // Other steps from Python end the tour that is under way.
    state.watch(() => {
      if (state.ownStops.value) this.at.value = -1;
    });
  }

  goTo(position: number): void {
    const { state } = this;
    const at = clamp(position, 0, this.stops.value.length - 1);
    const stop = this.stops.value[at];
    if (!stop) return;
    batch(() => {
      this.at.value = at;
      state.finding.value = null;
      if (stop.finding) return state.open(stop.finding);
      state.seek(stop.nodes);
      state.goTo(stop.time);
    });
  }

  step(by: number): void {
    this.goTo(this.at.value + by);
  }

  end(): void {
    batch(() => {
      this.at.value = -1;
      this.state.select([]);
    });
  }

  toggle(): void {
    if (this.stop.value) this.end();
    else this.goTo(0);
  }
}
