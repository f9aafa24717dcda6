/** Naming the colour groups that sit together, where their members are. */

import type { Point } from "../../canvas/camera.ts";
import type { Labels } from "../../canvas/labels.ts";
import { legible } from "../../canvas/naming.ts";
import { parseColor } from "../../channels.ts";
import { quantile } from "../../numbers.ts";
import type { State } from "../../state.ts";
import type { Dots } from "./dots.ts";

/** Groups are located from a sample of this many nodes. */
const SAMPLE = 1500;
const FEWEST = 3;
const GAP = 17;
/** A group's core is the circle that holds this share of it; the smaller suits a long group. */
const CORES = [0.75, 0.55];
/** It is compact if this share of the dots in its core are its own. */
const PURE = 0.65;

export interface Dot {
  group: number;
  x: number;
  y: number;
}

const quantileOf = (values: number[], q: number) => quantile(Float64Array.from(values).sort(), q);

/**
 * Places for a caption that reaches `half` to each side; none if the group is not compact. Each is
 * right beside members, and further from the dots of any other group.
 */
export function captionPlaces(dots: Dot[], group: number, span: number, half: number): Point[] {
  const own = dots.filter((dot) => dot.group === group);
  if (own.length < FEWEST) return [];
  const [x, y] = (["x", "y"] as const).map((axis) =>
    quantileOf(
      own.map((dot) => dot[axis]),
      0.5,
    ),
  );
  const away = (dot: Dot) => (dot.x - x) ** 2 + (dot.y - y) ** 2;
  const isPure = (reach: number) => {
    const crowd = dots.filter((dot) => away(dot) <= reach);
    return crowd.filter((dot) => dot.group === group).length >= Math.max(2, PURE * crowd.length);
  };
  const reach = CORES.map((share) => quantileOf(own.map(away), share)).find(
    (squared) => Math.sqrt(squared) <= 0.22 * span && isPure(squared),
  );
  if (reach === undefined) return [];
  const near = own.filter((dot) => away(dot) <= 2.5 * reach);
  const outermost = (score: (dot: Dot) => number) =>
    near.reduce((a, b) => (score(b) > score(a) ? b : a));
  const [top, bottom] = [outermost((dot) => -dot.y), outermost((dot) => dot.y)];
  const [left, right] = [outermost((dot) => -dot.x), outermost((dot) => dot.x)];
  const middle = outermost((dot) => -away(dot));
  const places: Point[] = [
    [(x + top.x) / 2, top.y - GAP],
    [(x + bottom.x) / 2, bottom.y + GAP],
    [right.x + GAP / 2 + half, right.y],
    [left.x - GAP / 2 - half, left.y],
    [middle.x, middle.y],
  ];
  return places.filter(([placeX, placeY]) => {
    let [mine, theirs] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (const dot of dots) {
      const distance = Math.max(0, Math.abs(dot.x - placeX) - half) ** 2 + (dot.y - placeY) ** 2;
      if (dot.group === group) mine = Math.min(mine, distance);
      else theirs = Math.min(theirs, distance);
    }
    return mine < theirs && mine < (2 * GAP) ** 2;
  });
}

/** `span` is the size of the whole layout on screen. */
export function captionGroups(state: State, dots: Dots, labels: Labels, span: number): void {
  const channel = state.colorChannel.value;
  // Computed communities are shown by the names of their leading members.
  if (!channel?.categories || channel.note) return;
  const [category, snapshot] = [state.categoryOf.value, state.snapshot.value];
  const sample: Dot[] = [];
  dots.each((node, x, y) => sample.push({ group: category(node, snapshot), x, y }), SAMPLE);
  for (const [group, own] of channel.colors.entries()) {
    const color = legible(parseColor(own), state.theme.value);
    const text = channel.categories[group];
    captionPlaces(sample, group, span, 4.2 * Math.min(text.length, 44)).some(([x, y]) =>
      labels.place(text, x, y, { size: 14, bold: true, color }),
    );
  }
}
