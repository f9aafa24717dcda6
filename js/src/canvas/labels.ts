/** Text on a canvas that keeps clear of other text. Earlier labels win. */

import { FONT, type Theme } from "../theme.ts";
import type { Frame } from "./surface.ts";

export interface LabelStyle {
  color?: string;
  size?: number;
  bold?: boolean;
  /** The distance to keep from the point; 0 centres the text on it. */
  offset?: number;
  /** Whether to try the corners too, for text that is missed if it is left out. */
  insists?: boolean;
}

const LONGEST = 44;

export class Labels {
  private readonly taken: [left: number, top: number, right: number, bottom: number][] = [];

  constructor(
    private readonly frame: Frame,
    private readonly theme: Theme,
  ) {}

  /** Keep later labels out of a box. */
  reserve(left: number, top: number, right: number, bottom: number): void {
    this.taken.push([left, top, right, bottom]);
  }

  /** Draw `text` by a point if there is room, and say whether there was. */
  place(text: string, x: number, y: number, style: LabelStyle = {}): boolean {
    const { color = this.theme.ink, size = 11, bold = false, offset = 0 } = style;
    const { context, width, height } = this.frame;
    const shown = text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text;
    context.font = `${bold ? 600 : 400} ${size}px ${FONT}`;
    const [halfX, halfY] = [context.measureText(shown).width / 2 + 2, size / 2 + 2];
    const [aside, above] = [offset + halfX, offset + halfY];
    const shifts = offset
      ? [
          [aside, 0],
          [-aside, 0],
          [0, -above],
          [0, above],
        ]
      : [
          [0, 0],
          [0, -2 * halfY],
          [0, 2 * halfY],
        ];
    for (const rows of style.insists ? [-1, 1, -2, 2] : []) {
      shifts.push([aside, 2 * rows * halfY], [-aside, 2 * rows * halfY]);
    }
    for (const [dx, dy] of shifts) {
      const [left, right] = [x + dx - halfX, x + dx + halfX];
      const [top, bottom] = [y + dy - halfY, y + dy + halfY];
      if (left < 0 || top < 0 || right > width || bottom > height) continue;
      if (this.taken.some((b) => left < b[2] && right > b[0] && top < b[3] && bottom > b[1])) {
        continue;
      }
      this.reserve(left, top, right, bottom);
      context.textAlign = "center";
      context.textBaseline = "middle";
      context.lineWidth = 3;
      context.strokeStyle = this.theme.paper;
      context.fillStyle = color;
      context.strokeText(shown, x + dx, y + dy);
      context.fillText(shown, x + dx, y + dy);
      return true;
    }
    return false;
  }
}
