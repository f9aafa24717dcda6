/** Text on a canvas that keeps clear of other text. Earlier labels win. */

import { FONT, type Theme } from "../theme.ts";
import type { Point } from "./camera.ts";
import type { Frame } from "./surface.ts";

export interface LabelStyle {
  color?: string;
  size?: number;
  bold?: boolean;
  /** The distance to keep from the point; 0 centres the text on it. */
  offset?: number;
  /** How many steps further out to try, where the text gets a line to its point. */
  reach?: number;
  /** Whether to leave the text out rather than cover a dot. */
  shy?: boolean;
}

type Box = [left: number, top: number, right: number, bottom: number];

const LONGEST = 44;
const STEP = 11;
/** Right, left, above and below come first, as twelfths of a turn. */
const DIRECTIONS = [0, 6, 9, 3, 11, 1, 7, 5, 10, 2, 8, 4].map(
  (hour): Point => [Math.cos((hour * Math.PI) / 6), Math.sin((hour * Math.PI) / 6)],
);

const overlaps = (a: Box, boxes: Box[]): boolean =>
  boxes.some((b) => a[0] < b[2] && a[2] > b[0] && a[1] < b[3] && a[3] > b[1]);

export class Labels {
  private readonly taken: Box[] = [];
  private readonly dots: Box[] = [];

  constructor(
    readonly frame: Frame,
    private readonly theme: Theme,
  ) {}

  /** Keep later labels out of a box. */
  reserve(...box: Box): void {
    this.taken.push(box);
  }

  /** Keep later labels off a dot, if they can go elsewhere. */
  avoid(x: number, y: number, radius: number): void {
    const half = radius * 0.85;
    this.dots.push([x - half, y - half, x + half, y + half]);
  }

  /** Draw `text` by a point if there is room, and say whether there was. */
  place(text: string, x: number, y: number, style: LabelStyle = {}): boolean {
    const { color = this.theme.ink, size = 11, bold = false, offset = 0, reach = 0 } = style;
    const { context, width, height } = this.frame;
    const shown = text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text;
    context.font = `${bold ? 600 : 400} ${size}px ${FONT}`;
    const [halfX, halfY] = [context.measureText(shown).width / 2 + 2, size / 2 + 1];
    let best: { box: Box; tip?: Point } | undefined;
    for (const [dx, dy, tip] of spots(offset, reach, halfX, halfY)) {
      const box: Box = [x + dx - halfX, y + dy - halfY, x + dx + halfX, y + dy + halfY];
      if (box[0] < 0 || box[1] < 0 || box[2] > width || box[3] > height) continue;
      if (overlaps(box, this.taken)) continue;
      const isClear = !offset || !overlaps(box, this.dots);
      if (isClear || (!best && !style.shy)) best = { box, tip };
      if (isClear) break;
    }
    if (!best) return false;
    const { box, tip } = best;
    this.reserve(...box);
    if (tip) {
      const start = offset / Math.hypot(...tip);
      context.beginPath();
      context.moveTo(x + tip[0] * start, y + tip[1] * start);
      context.lineTo(x + tip[0], y + tip[1]);
      context.lineWidth = 0.7;
      context.strokeStyle = this.theme.muted;
      context.stroke();
    }
    context.textAlign = "center";
    context.textBaseline = "middle";
    context.lineWidth = 3;
    context.strokeStyle = this.theme.paper;
    context.fillStyle = color;
    context.strokeText(shown, box[0] + halfX, box[1] + halfY);
    context.fillText(shown, box[0] + halfX, box[1] + halfY);
    return true;
  }
}

/** Where the middle of a text could go, nearest first; and where a line to it would end. */
function* spots(
  offset: number,
  reach: number,
  halfX: number,
  halfY: number,
): Generator<[dx: number, dy: number, tip?: Point]> {
  if (!offset) {
    yield [0, 0];
    for (const rows of reach ? [-2, 2] : []) yield [0, rows * halfY];
    return;
  }
  for (let step = 0; step <= reach; step++) {
    for (const [cos, sin] of DIRECTIONS) {
      const tip: Point = [cos * (offset + step * STEP), sin * (offset + step * STEP)];
      const side = Math.abs(cos) < 0.1 ? 0 : Math.sign(cos);
      yield [tip[0] + side * halfX, tip[1] + sin * halfY, step ? tip : undefined];
    }
  }
}
