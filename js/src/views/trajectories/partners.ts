/** Real ties in the picture: those of the selection now, and those behind the open finding. */

import type { Point } from "../../canvas/camera.ts";
import { tiesOrReason } from "../../controls/partner-list.ts";
import { clamp } from "../../numbers.ts";
import type { State } from "../../state.ts";
import { lacksSome } from "../../ties.ts";
import type { Overlay } from "./overlay.ts";

/** More ties than this are a solid blot, and slow. */
const MOST_TIES = 2000;
const MOST_NAMED = 12;

/** A partner to name. */
export interface Drawn {
  node: number;
  point: Point;
  color: string;
}

interface Line {
  from: Point;
  to: Point;
  /** The radius of the dot at `to`, or null if the tie has no direction. */
  tip: number | null;
  width: number;
  color: string;
  isNegative: boolean;
}

function drawLine(state: State, overlay: Overlay, line: Line, opacity: number): void {
  const { from, to, tip, width, color, isNegative } = line;
  const { context } = overlay.frame;
  context.globalAlpha = opacity;
  context.strokeStyle = context.fillStyle = isNegative ? state.theme.value.negative : color;
  context.lineWidth = width;
  context.setLineDash(isNegative ? [4, 3 + width] : []);
  context.beginPath();
  context.moveTo(...from);
  context.lineTo(...to);
  context.stroke();
  context.setLineDash([]);
  const size = 3.5 + width;
  context.globalAlpha = Math.min(1, 1.5 * opacity);
  if (tip !== null && Math.hypot(to[0] - from[0], to[1] - from[1]) > tip + 2 * size) {
    overlay.arrow(from, to, size, tip + size + 1);
  }
  context.globalAlpha = 1;
}

/** The selection's ties in the current snapshot, and what the reader should be told of them. */
export function drawTies(state: State, overlay: Overlay, radius: number): [Drawn[], string] {
  if (!state.selection.value.length) return [[], "Select nodes to see their ties."];
  const ties = tiesOrReason(state);
  if (typeof ties === "string") return [[], ties];
  const { offsets, pairs, weights } = ties;
  const [selected, shown, snapshot] = [
    state.selected.value,
    state.shown.value,
    state.snapshot.value,
  ];
  const own: number[] = [];
  for (let i = offsets[snapshot]; i < offsets[snapshot + 1]; i++) {
    const [a, b] = [pairs[2 * i], pairs[2 * i + 1]];
    if ((selected[a] || selected[b]) && shown(a, snapshot) && shown(b, snapshot)) own.push(i);
  }
  own.sort((i, j) => Math.abs(weights[j]) - Math.abs(weights[i]));
  const drawn = own.slice(0, MOST_TIES);
  const [opacity, heaviest] = [
    clamp(4 / Math.sqrt(drawn.length), 0.12, 0.6),
    Math.abs(weights[own[0]]),
  ];
  const { muted, ink } = state.theme.value;
  const partners: Drawn[] = [];
  for (const i of drawn) {
    const [a, b] = [pairs[2 * i], pairs[2 * i + 1]];
    const [from, to] = [overlay.now(a), overlay.now(b)];
    if (!from || !to) continue;
    const tip = state.scene.graph?.directed ? radius * state.sizeOf.value(b, snapshot) : null;
    const share = Math.sqrt(Math.abs(weights[i]) / heaviest);
    const width = 0.6 + 3 * opacity * share;
    drawLine(
      state,
      overlay,
      { from, to, tip, width, color: muted, isNegative: weights[i] < 0 },
      opacity * (0.35 + 0.65 * share),
    );
    if (partners.length < MOST_NAMED && selected[a] !== selected[b]) {
      partners.push({ node: selected[a] ? b : a, point: selected[a] ? to : from, color: ink });
    }
  }
  const isCut = own.length > MOST_TIES || lacksSome(ties, state.selection.value);
  const notes = [
    isCut && "Only the heaviest ties are drawn.",
    drawn.some((i) => weights[i] < 0) && "Dashed pink ties are negative.",
  ];
  return [partners, notes.filter(Boolean).join(" ")];
}

/**
 * The partners that a finding's table lists, each in the colour of its more important period.
 * Neighbours among vectors get no line, which would pass for a tie.
 */
export function drawEvidence(state: State, overlay: Overlay, radius: number): Drawn[] {
  const finding = state.finding.value;
  if (!finding || finding.kind === "turning point") return [];
  const [{ alarm, accent }, { context }] = [state.theme.value, overlay.frame];
  const radiusOf = (node: number) => radius * state.sizeOf.value(node, state.snapshot.value) + 1;
  const drawn: Drawn[] = [];
  const ring = (node: number, color: string) => {
    const point = overlay.lastSeen(node);
    if (!point) return null;
    context.strokeStyle = color;
    context.lineWidth = 1.4;
    context.beginPath();
    context.arc(...point, radiusOf(node), 0, 2 * Math.PI);
    context.stroke();
    drawn.push({ node, point, color });
    return point;
  };
  if ("neighbors" in finding) {
    const [before, after] = finding.neighbors.map((side) => side.map(([node]) => node));
    for (const node of new Set([...before, ...after]))
      ring(node, after.includes(node) ? accent : alarm);
    return drawn;
  }
  const { subjects, partners, others, start, time, stop, kind } = finding;
  // The middle of each period, as a gradual move is only half done at its time.
  const middles =
    kind === "moved" ? [(start + time - 1) >> 1, (time + stop) >> 1] : [time - 1, time];
  const owners = [subjects[0][0], subjects[subjects.length - 1][0]];
  const hubs = owners.map((node, side) => overlay.lastSeen(node, middles[side]));
  const totals = [0, 1].map(
    (side) =>
      partners.reduce(
        (sum, [, , before, after]) => sum + Math.abs(side ? after : before),
        Math.abs(others[1 + side]),
      ) || 1,
  );
  for (const [node, , before, after, way] of partners) {
    const side = Math.abs(after) / totals[1] > Math.abs(before) / totals[0] ? 1 : 0;
    const [hub, color] = [hubs[side], side ? accent : alarm];
    const point = ring(node, color);
    if (!point || !hub) continue;
    const [from, to] = way === "from" ? [point, hub] : [hub, point];
    const tip = way ? radiusOf(way === "from" ? owners[side] : node) : null;
    const isNegative = (side ? after : before) < 0;
    drawLine(state, overlay, { from, to, tip, width: 1, color, isNegative }, 0.55);
  }
  return drawn;
}
