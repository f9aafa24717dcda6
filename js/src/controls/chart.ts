/** One score of the selection over time: a line for each node, or a median in a band. */

import { computed } from "@preact/signals-core";
import type { Covered, Score } from "../answers.ts";
import { type Frame, Surface } from "../canvas/surface.ts";
import { css } from "../channels.ts";
import { clamp, quantile, short } from "../numbers.ts";
import { timeOf } from "../scene.ts";
import type { State } from "../state.ts";
import { drawTimeLabels } from "./axis.ts";
import type { Tooltip } from "./tooltip.ts";

/** A larger selection is summarised. */
export const MOST_LINES = 8;

const [LEFT, RIGHT, TOP, BOTTOM] = [22, 6, 6, 16];

/** The lower quartile, median and upper quartile in each snapshot. */
export function quartiles(covered: Covered, score: Score, snapshots: number): number[][] {
  const sorted = Array.from({ length: snapshots }, (_, snapshot) => {
    const values = new Float32Array(covered.nodes.length);
    let count = 0;
    for (let i = 0; i < values.length; i++) {
      values[count] = covered.score(score, i, snapshot);
      if (!Number.isNaN(values[count])) count++;
    }
    return values.subarray(0, count).sort();
  });
  return [0.25, 0.5, 0.75].map((q) => sorted.map((values) => quantile(values, q)));
}

export function scoreChart(
  state: State,
  tooltip: Tooltip,
  score: Score,
  label: string,
): HTMLElement {
  const { times, names } = state.scene;
  const series = computed(() => {
    const covered = state.covered.value;
    if (!covered) return { lines: [], band: null };
    if (covered.nodes.length > MOST_LINES) {
      const [low, values, high] = quartiles(covered, score, times.length);
      return { lines: [{ node: -1, values }], band: { low, high } };
    }
    const valuesOf = (i: number) => times.map((_, snapshot) => covered.score(score, i, snapshot));
    return { lines: covered.nodes.map((node, i) => ({ node, values: valuesOf(i) })), band: null };
  });
  const x = (time: number) =>
    LEFT + (time / (state.lastSnapshot || 1)) * (surface.width - LEFT - RIGHT);
  const y = (value: number) => TOP + (1 - value) * (surface.height - TOP - BOTTOM);

  function draw(frame: Frame): void {
    const { context, width } = frame;
    const [theme, { lines, band }] = [state.theme.value, series.value];
    context.font = context.font.replace("11px", "10px");
    context.textAlign = "right";
    context.textBaseline = "middle";
    for (const level of [0, 0.5, 1]) {
      context.fillStyle = theme.line;
      context.fillRect(LEFT, Math.round(y(level)), width - LEFT - RIGHT, 1);
      context.fillStyle = theme.muted;
      context.fillText(`${level}`, LEFT - 4, y(level));
    }
    drawTimeLabels(frame, times, x, y(0) + 5);
    context.fillStyle = theme.faint;
    context.fillRect(x(state.time.value) - 0.5, y(1), 1, y(0) - y(1));
    if (band) {
      context.beginPath();
      for (const run of runs(band.low)) {
        context.moveTo(x(run[0]), y(band.low[run[0]]));
        for (const i of run) context.lineTo(x(i), y(band.high[i]));
        for (const i of run.toReversed()) context.lineTo(x(i), y(band.low[i]));
      }
      context.fillStyle = theme.accent;
      context.globalAlpha = 0.2;
      context.fill();
    }
    const hovered = lines.some(({ node }) => node >= 0 && node === state.hover.value);
    for (const { node, values } of lines) {
      const color = node < 0 ? theme.accent : css(state.colorOf.value(node, state.snapshot.value));
      context.globalAlpha = hovered && node !== state.hover.value ? 0.25 : 1;
      context.strokeStyle = color;
      for (const run of runs(values)) {
        // A lone value is a line of no length, which its round caps make a dot.
        context.lineWidth = run.length > 1 ? 1.6 : 4;
        context.beginPath();
        context.moveTo(x(run[0]) - 0.01, y(values[run[0]]));
        for (const i of run) context.lineTo(x(i), y(values[i]));
        context.stroke();
      }
    }
  }

  const surface = new Surface(state, `${label} of the selection over time`, draw);
  surface.element.classList.add("dygetviz-chart");
  const snapshotAt = (event: MouseEvent) =>
    clamp(Math.round((surface.locate(event)[0] - LEFT) / (x(1) - x(0))), 0, state.lastSnapshot);
  surface.canvas.addEventListener("click", (event) => state.goTo(snapshotAt(event)));
  surface.canvas.addEventListener("pointerleave", () => tooltip.hide());
  surface.canvas.addEventListener("pointermove", (event) => {
    const [at, { lines, band }] = [snapshotAt(event), series.value];
    const rows = lines.map(({ node, values }): [string, string] => [
      names[node] ?? "median",
      short(values[at]),
    ]);
    if (band) rows.push(["middle half", `${short(band.low[at])} to ${short(band.high[at])}`]);
    tooltip.show(event, `${label}, ${timeOf(state.scene, at)}`, rows);
  });
  return surface.element;
}

/** The stretches of positions at which there is a value. */
function runs(values: number[]): number[][] {
  const found: number[][] = [];
  values.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    if (!i || Number.isNaN(values[i - 1])) found.push([]);
    found[found.length - 1].push(i);
  });
  return found;
}
