/** The fewer ties a position rests on, the emptier its dot. */

import type { Labels } from "../../canvas/labels.ts";
import type { Frame } from "../../canvas/surface.ts";
import { counted } from "../../numbers.ts";
import type { Theme } from "../../theme.ts";

/** The surest first, as in `figures/support.py`. `fill` is the opacity of a dot's inside. */
export const GRADES = [
  { fewest: 10, text: "10 or more", fill: 1 },
  { fewest: 3, text: "3 to 9", fill: 0.35 },
  { fewest: 1, text: "1 or 2", fill: 0 },
];
/** The share of the radius that keeps the node's full colour. */
export const OUTLINE = 0.25;
const MOST_COUNTED = 255;

/** 0 ties means that the model cannot say, which is no reason for doubt. */
export const isDoubtful = (ties: number): boolean => ties > 0 && ties < GRADES[0].fewest;

export const gradeOf = (ties: number): number =>
  isDoubtful(ties) ? (ties < GRADES[1].fewest ? 2 : 1) : 0;

export const fillOf = (ties: number): number => GRADES[gradeOf(ties)].fill;

/** A line for the tooltip, if there is anything to say. */
export function placedBy(ties: number): string[] {
  return ties ? [`placed by ${counted(ties, "tie")}${ties < MOST_COUNTED ? "" : " or more"}`] : [];
}

export function drawDot(
  context: CanvasRenderingContext2D,
  x: number,
  y: number,
  radius: number,
  color: string,
  fill = 1,
): void {
  context.beginPath();
  context.arc(x, y, fill < 1 ? radius * (1 - OUTLINE / 2) : radius, 0, 2 * Math.PI);
  context.fillStyle = color;
  context.globalAlpha = fill;
  context.fill();
  context.globalAlpha = 1;
  if (fill === 1) return;
  context.strokeStyle = color;
  context.lineWidth = radius * OUTLINE;
  context.stroke();
}

/** In the top right corner, and on the canvas, so that a downloaded picture has it too. */
export function drawKey({ context, width }: Frame, labels: Labels, theme: Theme): void {
  const y = 9;
  let x = width - 8;
  const write = (text: string) => {
    context.fillStyle = theme.muted;
    context.fillText(text, x, y);
    x -= context.measureText(text).width;
  };
  context.textAlign = "right";
  context.textBaseline = "middle";
  for (const { text, fill } of GRADES) {
    write(fill === 1 ? `${text} ties` : text);
    drawDot(context, x - 8, y, 4.5, theme.muted, fill);
    x -= 21;
  }
  write("Placed by");
  labels.reserve(x, 0, width, 2 * y);
}
