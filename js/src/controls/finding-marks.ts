/** Above the timeline: a bar where single nodes change, and a diamond at a turning point. */

import { h } from "../dom.ts";
import type { Finding, Findings } from "../findings.ts";
import { counted, grouped } from "../numbers.ts";
import { timeOf } from "../scene.ts";
import type { State } from "../state.ts";
import type { Tooltip } from "./tooltip.ts";
import { button } from "./widgets.ts";

const MOST_TOLD = 3;
const DRAG_PIXELS = 4;

export function findingMarks(
  state: State,
  { listed, bySnapshot }: Findings,
  tooltip: Tooltip,
): HTMLElement {
  const groups = new Map<string, Finding[]>();
  for (const finding of listed) {
    const key = `${finding.time} ${finding.kind === "turning point"}`;
    groups.set(key, [...(groups.get(key) ?? []), finding]);
  }
  const most = bySnapshot.reduce((a, b) => Math.max(a, b), 1);
  const marks = [...groups.values()].map((group) => {
    const { time, kind } = group[0];
    const turns = kind === "turning point";
    const count = turns ? group.length : bySnapshot[time];
    const title = `${timeOf(state.scene, time)}: ${counted(count, turns ? kind : "finding")}`;
    const mark = button("", () => {
      const open = state.finding.value;
      state.open(group[((open ? group.indexOf(open) : -1) + 1) % group.length]);
      tooltip.hide();
    });
    mark.ariaLabel = title;
    mark.dataset.mark = turns ? "turning point" : "nodes";
    // The list reaches every finding by keyboard, without hundreds of stops on the way to it.
    mark.tabIndex = -1;
    mark.style.left = `${(100 * time) / (state.lastSnapshot || 1)}%`;
    mark.style.setProperty("--dv-share", `${count / most}`);
    mark.addEventListener("pointermove", (event) => {
      const told = group.slice(0, MOST_TOLD).map(({ text }) => text);
      const more = count > told.length ? `And ${grouped(count - told.length)} more. ` : "";
      if (count > 1) told.push(`${more}Each click opens the next.`);
      tooltip.show(event, title, told);
    });
    mark.addEventListener("pointerleave", () => tooltip.hide());
    state.watch(() => {
      mark.ariaCurrent = `${group.some((finding) => finding === state.finding.value)}`;
    });
    return mark;
  });
  // Where marks overlap, the more important one is on top.
  const lane = h(
    "div",
    { class: "dygetviz-marks", role: "group", "aria-label": "Findings in time" },
    ...marks.reverse(),
  );
  scrubOnDrag(state, lane);
  lane.style.setProperty("--dv-step", `${100 / (state.lastSnapshot || 1)}%`);
  return lane;
}

/** The marks cover part of the scrubber, so a drag that starts on one has to move the time. */
function scrubOnDrag(state: State, lane: HTMLElement): void {
  let start: number | null = null;
  lane.addEventListener("pointerdown", (event) => {
    start = event.clientX;
    (event.target as Element).setPointerCapture(event.pointerId);
  });
  lane.addEventListener("lostpointercapture", (event) => {
    if (!event.buttons) start = null;
  });
  lane.addEventListener("pointermove", (event) => {
    if (start === null || !event.buttons) return;
    // Once the lane holds the pointer, the click goes to it and opens no finding.
    if (Math.abs(event.clientX - start) > DRAG_PIXELS) lane.setPointerCapture(event.pointerId);
    if (!lane.hasPointerCapture(event.pointerId)) return;
    const { left, width } = lane.getBoundingClientRect();
    state.goTo(Math.round(((event.clientX - left) / width) * state.lastSnapshot));
  });
}
