/** The open finding in the picture: lines to the partners that its table lists. */

import type { Point } from "../../canvas/camera.ts";
import type { Frame } from "../../canvas/surface.ts";
import type { State } from "../../state.ts";
import type { Overlay } from "./overlay.ts";

interface Drawn {
  node: number;
  point: Point;
  color: string;
}

/** Each partner is joined in the colour of the period in which it mattered more. */
export function drawPartners(
  { context }: Frame,
  state: State,
  overlay: Overlay,
  radius: number,
): Drawn[] {
  const finding = state.finding.value;
  if (!finding || finding.kind === "turning point") return [];
  const { subjects, partners, others, start, time, stop, kind } = finding;
  const { alarm, accent } = state.theme.value;
  // The middle of each period, as a gradual move is only half done at its time.
  const middles =
    kind === "moved" ? [(start + time - 1) >> 1, (time + stop) >> 1] : [time - 1, time];
  const hubs = [subjects[0], subjects[subjects.length - 1]].map(([node], side) =>
    overlay.lastSeen(node, middles[side]),
  );
  const totals = [0, 1].map(
    (side) =>
      partners.reduce(
        (sum, [, , ...weights]) => sum + Math.abs(weights[side]),
        Math.abs(others[1 + side]),
      ) || 1,
  );
  const drawn: Drawn[] = [];
  for (const [node, , before, after] of partners) {
    const side = Math.abs(after) / totals[1] > Math.abs(before) / totals[0] ? 1 : 0;
    const [point, hub, color] = [overlay.lastSeen(node), hubs[side], side ? accent : alarm];
    if (!point) continue;
    context.strokeStyle = color;
    context.lineWidth = 1.4;
    context.beginPath();
    context.arc(...point, radius + 0.5, 0, 2 * Math.PI);
    context.stroke();
    drawn.push({ node, point, color });
    if (!hub) continue;
    context.globalAlpha = 0.55;
    context.lineWidth = 1;
    context.beginPath();
    context.moveTo(...hub);
    context.lineTo(...point);
    context.stroke();
    context.globalAlpha = 1;
  }
  return drawn;
}
