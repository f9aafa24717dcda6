/** Play, pause and scrub, under the marks of the findings or the bars of mean change. */

import { type Frame, Surface } from "../canvas/surface.ts";
import { fill, h, icon } from "../dom.ts";
import { clamp, short } from "../numbers.ts";
import { timeOf } from "../scene.ts";
import type { State } from "../state.ts";
import { drawTimeLabels } from "./axis.ts";
import { findingMarks } from "./finding-marks.ts";
import type { Row, Tooltip } from "./tooltip.ts";
import { button, choice, toggle } from "./widgets.ts";

const PLAY = "M4.5 2.5v11l9-5.5z";
const PAUSE = "M4 3h2v10H4zM10 3h2v10h-2z";
const LOOP = "M2.5 8V7a3 3 0 0 1 3-3h8l-2-2M13.5 8v1a3 3 0 0 1-3 3h-8l2 2";
/** Half the width of the scrubber's thumb, which the track must match. */
const INSET = 8;
/** The room under the track, for ticks and times. */
const FOOT = 22;

export function timeline(state: State, tooltip: Tooltip): HTMLElement {
  const { times, findings, movers } = state.scene;
  const { time, playing, loop, lastSnapshot } = state;
  const play = button("Play", () => (playing.value = !playing.value), PLAY);
  play.className = "dygetviz-play";
  play.disabled = !lastSnapshot;
  state.watch(() => {
    play.title = play.ariaLabel = playing.value ? "Pause" : "Play";
    fill(play, icon(playing.value ? PAUSE : PLAY));
  });

  const now = h("span", { class: "dygetviz-time" });
  const { prefix } = state.scene.timeWords;
  const longest = times.reduce((most, label) => Math.max(most, label.length), 0) + prefix.length;
  now.dataset.prefix = prefix;
  now.style.minWidth = `${Math.min(24, longest)}ch`;
  now.classList.toggle("dygetviz-long", longest > 10);
  const scrubber = h("input", {
    class: "dygetviz-scrubber",
    type: "range",
    max: lastSnapshot,
    step: "any",
    "aria-label": "Time",
  });
  scrubber.addEventListener("input", () => {
    // Within a few pixels of a snapshot, settle on it.
    const [exact, whole] = [scrubber.valueAsNumber, Math.round(scrubber.valueAsNumber)];
    const pixels = (Math.abs(exact - whole) / lastSnapshot) * track.width;
    state.goTo(pixels < 4 ? whole : exact);
  });
  state.watch(() => {
    scrubber.value = `${time.value}`;
  });
  state.watch(() => {
    now.textContent = scrubber.ariaValueText = times[state.snapshot.value];
  });

  const track = new Surface(state, movers ? "Mean change over time" : "Timeline", (frame) =>
    drawTrack(frame, state),
  );
  track.element.append(scrubber, breaks(state));
  if (findings?.listed.length) track.element.append(findingMarks(state, findings, tooltip));
  state.watch(() =>
    track.element.classList.toggle("dygetviz-eventful", state.marks.value.length > 0),
  );
  scrubber.addEventListener("pointermove", (event) => {
    const share = (track.locate(event)[0] - INSET) / (track.width - 2 * INSET);
    const into = clamp(Math.ceil(share * lastSnapshot), 1, lastSnapshot);
    if (!into || event.buttons) return tooltip.hide();
    const marks = state.marks.value.filter((mark) => mark.snapshot === into).slice(0, 8);
    const rows = marks.map(({ label }): Row => label);
    if (movers) rows.unshift(["mean change", short(movers.means[into])]);
    const skipped = state.scene.skipped.find(([snapshot]) => snapshot === into);
    if (skipped) rows.unshift(`${skipped[1]} skipped`);
    tooltip.show(event, `${timeOf(state.scene, into - 1)} → ${times[into]}`, rows);
  });
  scrubber.addEventListener("pointerleave", () => tooltip.hide());

  const speeds = [0.25, 0.5, 1, 2, 4, 8].map((speed): [number, string] => [speed, `${speed}×`]);
  return h(
    "div",
    { class: "dygetviz-timeline" },
    play,
    now,
    track.element,
    choice(state, "Speed", state.speed, speeds),
    toggle(
      state,
      "Loop",
      () => loop.value,
      () => (loop.value = !loop.value),
      LOOP,
    ),
  );
}

/** A cut in the track wherever time is skipped. */
function breaks({ scene, lastSnapshot }: State): HTMLElement {
  const cuts = scene.skipped.map(([snapshot, length]) => {
    const label = `${length} skipped before ${timeOf(scene, snapshot)}`;
    const cut = h("span", { role: "img", "aria-label": label });
    cut.style.left = `${(100 * (snapshot - 0.5)) / lastSnapshot}%`;
    return cut;
  });
  return h("div", { class: "dygetviz-breaks" }, ...cuts);
}

function drawTrack(frame: Frame, state: State): void {
  const { context, width } = frame;
  const baseline = frame.height - FOOT;
  const { scene, lastSnapshot } = state;
  const [theme, time] = [state.theme.value, state.time.value];
  const x = (snapshot: number) => INSET + (snapshot / (lastSnapshot || 1)) * (width - 2 * INSET);
  const step = x(1) - x(0);
  const change = scene.movers?.means ?? new Float32Array();
  const known = change.filter((value) => value >= 0).sort();
  const [least, most] = [known[0], known[known.length - 1]];
  // Much of any change is noise that never stops, so bars rise from just under the calmest step.
  const floor = Math.max(0, least - Math.max((most - least) / 6, least / 20));
  const gap = step > 6 ? Math.min(3, step / 8) : 0;
  change.forEach((value, into) => {
    const share = (value - floor) / (most - floor) || 0;
    const height = share * (baseline - 6);
    context.fillStyle = into === Math.ceil(time) ? theme.accent : theme.faint;
    context.globalAlpha = 0.35 + 0.5 * share ** 2;
    context.fillRect(x(into - 1) + gap, baseline - height, Math.max(1, step - 2 * gap), height);
  });
  context.globalAlpha = 1;
  context.fillStyle = theme.faint;
  context.fillRect(x(0), baseline - 1, x(lastSnapshot) - x(0), 2);
  for (let i = 0; step > 6 && i <= lastSnapshot; i++) context.fillRect(x(i) - 0.5, baseline, 1, 5);
  context.fillStyle = theme.muted;
  drawTimeLabels(frame, scene.times, x, baseline + 9);

  const stacked = new Map<number, Set<string>>();
  for (const { snapshot, color } of state.marks.value) {
    const colors = stacked.get(snapshot) ?? new Set();
    if (colors.has(color)) continue;
    context.fillStyle = color;
    context.fillRect(
      x(snapshot) - Math.min(step, 5),
      baseline - 9 - 6 * colors.size,
      Math.min(step, 5),
      5,
    );
    stacked.set(snapshot, colors.add(color));
  }
  context.fillStyle = theme.accent;
  context.fillRect(x(0), baseline - 1, x(time) - x(0), 2);
  context.beginPath();
  context.arc(x(time), baseline, 6, 0, 2 * Math.PI);
  context.fill();
}
