/** The density of the nodes that a very large picture does not draw one by one. */

import { computed } from "@preact/signals-core";
import { apply, type Transform } from "../../canvas/camera.ts";
import type { Frame } from "../../canvas/surface.ts";
import { parseColor } from "../../channels.ts";
import type { Paths } from "../../paths.ts";
import type { State } from "../../state.ts";

const SIDE = 1024;
/** A cell with this many nodes is half as dark as the fullest can be. */
const HALF_DARK = 6;
const DARKEST = 150;

export function backdrop(state: State, paths: Paths): (frame: Frame, to: Transform) => void {
  const { resting } = paths.data;
  // A flat image cannot turn with a picture in three dimensions.
  if (!resting || paths.dims > 2) return () => {};
  const counts = new Uint32Array(SIDE * SIDE);
  const cell = (stored: number) => (stored * SIDE) >>> 16;
  for (let node = 0; node < paths.nodeCount; node++) {
    if (!paths.everRests(node)) continue;
    counts[cell(resting.positions[2 * node + 1]) * SIDE + cell(resting.positions[2 * node])]++;
  }
  const image = computed(() => {
    const color = parseColor(state.theme.value.muted);
    const words = counts.map((count) => color | (((DARKEST * count) / (count + HALF_DARK)) << 24));
    const canvas = new OffscreenCanvas(SIDE, SIDE);
    const pixels = new ImageData(new Uint8ClampedArray(words.buffer), SIDE);
    canvas.getContext("2d")?.putImageData(pixels, 0, 0);
    return canvas;
  });
  return ({ context }, { x, y }) => {
    context.save();
    context.transform(x[0], y[0], x[1], y[1], apply(x, 0, 0), apply(y, 0, 0));
    context.drawImage(image.value, -1, -1, 2, 2);
    context.restore();
  };
}
