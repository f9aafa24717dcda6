/** Naming nodes: the most prominent at every zoom, and all of them where they fit. */

import { blend, css, parseColor, type Rgb } from "../channels.ts";
import type { State } from "../state.ts";
import type { Theme } from "../theme.ts";
import type { Labels } from "./labels.ts";

export interface Spot {
  node: number;
  x: number;
  y: number;
  radius: number;
}

/** Labels keep off the dots of this many nodes. */
export const MOST_SPOTS = 400;
const MOST_NAMES = 120;
/** All are named if that covers no more than this share of the canvas. */
const COVER = 0.12;
/** Otherwise there is a name for each such area. Both are in square pixels. */
const [NAME_AREA, LETTER_AREA] = [16000, 90];
/** This many are named even if that hides other dots. */
const LEADERS = 8;

/** A colour moved towards that of text, so that a pale one can be read. */
export const legible = (color: Rgb, { ink }: Theme): string =>
  css(blend(color, parseColor(ink), 0.35));

/** `spots` are the nodes in view, the most prominent first. Those in `named` have a label. */
export function nameNodes(
  state: State,
  labels: Labels,
  spots: Spot[],
  zoom: number,
  named: ReadonlySet<number> = new Set(),
): void {
  const [{ names }, theme] = [state.scene, state.theme.value];
  const area = labels.frame.width * labels.frame.height;
  const needed = () =>
    spots.reduce((sum, { node }) => sum + names[node].length + 1, 0) * LETTER_AREA;
  const all = spots.length <= MOST_NAMES && needed() <= COVER * area;
  const share = Math.max(LEADERS, Math.min(MOST_NAMES / 2, (area / NAME_AREA) * zoom));
  // An open finding brings names of its own.
  const most = all ? spots.length : state.finding.value ? share / 3 : share;
  const heads = communityHeads(state, spots);
  const [selected, anySelected] = [state.selected.value, state.selection.value.length > 0];
  const chosen = spots.filter(({ node }) => selected[node]).slice(0, most / 2);
  let placed = 0;
  for (const spot of new Set([...heads, ...chosen, ...spots.slice(0, 3 * most)])) {
    const { node, x, y, radius } = spot;
    if (placed >= most) break;
    if (named.has(node)) continue;
    const [bold, leads] = [heads.has(spot), all || placed < heads.size + LEADERS];
    const own = bold ? legible(state.colorOf.value(node, state.snapshot.value), theme) : theme.ink;
    placed += +labels.place(names[node], x, y, {
      offset: radius + 0.5,
      color: (anySelected ? selected[node] : leads) ? own : theme.muted,
      bold: bold && !anySelected,
      size: bold ? 12 : 11,
      reach: all ? 6 : leads ? 2 : 0,
      shy: !leads,
    });
  }
}

/** A computed community goes by its members, so the first of them in view stands for a caption. */
function communityHeads(state: State, spots: Spot[]): Set<Spot> {
  const channel = state.colorChannel.value;
  if (!channel?.note) return new Set();
  const [category, snapshot] = [state.categoryOf.value, state.snapshot.value];
  const heads = new Map<number, Spot>();
  for (const spot of spots) {
    const code = category(spot.node, snapshot);
    if (channel.colors[code] && !heads.has(code)) heads.set(code, spot);
  }
  return new Set(heads.values());
}
