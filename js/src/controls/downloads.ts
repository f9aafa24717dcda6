/** Pictures, video and numbers, made in the browser so that they work with no kernel. */

import { h } from "../dom.ts";
import { mix } from "../numbers.ts";
import type { State } from "../state.ts";
import type { Tour } from "../tour.ts";
import { metricsCsv } from "./csv.ts";
import { drawPoster } from "./poster.ts";
import { button } from "./widgets.ts";

const VIDEO_TYPES = ["video/webm;codecs=vp9", "video/webm", "video/mp4"];
/** How long the last frame stays. */
const HOLD_MS = 700;
/** At the usual speed: the way to a step of a tour, and each letter of its caption. */
const [GLIDE_MS, READING_MS] = [1000, 45];

function save(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

const nextFrame = () => new Promise(requestAnimationFrame);

/** Run `make` with every view kept current, on screen or not. */
async function captured<T>(state: State, make: () => T | Promise<T>): Promise<T> {
  state.captures.value++;
  try {
    await nextFrame();
    return await make();
  } finally {
    state.captures.value--;
  }
}

type Film = (goesOn: () => boolean) => Promise<void>;

function hold(film: Film, milliseconds: number, each = (_share: number) => {}): Promise<void> {
  const began = performance.now();
  return film(() => {
    const share = Math.min(1, (performance.now() - began) / milliseconds);
    each(share);
    return share < 1;
  });
}

/** Play from the start at the chosen speed, until the end or a pause. */
async function playThrough(state: State, film: Film): Promise<void> {
  const looping = state.loop.value;
  state.loop.value = false;
  state.playing.value = true;
  await film(() => state.playing.value);
  await hold(film, HOLD_MS);
  state.loop.value = looping;
}

/** Glide to each step and stay while its caption is read, until the last or until it is ended. */
async function walkThrough(state: State, tour: Tour, film: Film): Promise<void> {
  for (const [i, { time, caption }] of tour.stops.value.entries()) {
    const [from, speed] = [state.time.value, state.speed.value];
    if (!tour.stop.value) return;
    tour.goTo(i);
    if (from !== time)
      await hold(film, GLIDE_MS / speed, (share) => state.goTo(mix(from, time, share)));
    await hold(film, HOLD_MS + (GLIDE_MS + READING_MS * caption.length) / speed);
  }
}

/** The tour if the user wrote one or is on one, and otherwise one playthrough. */
async function record(root: HTMLElement, state: State, tour: Tour, type: string): Promise<Blob> {
  const [time, selection, step] = [state.time.value, state.selection.value, tour.at.value];
  const toured = step >= 0 || state.ownStops.value.length > 0;
  const captions = toured ? tour.stops.value.map(({ caption }) => caption) : [""];
  if (toured) tour.goTo(0);
  else state.goTo(0);
  // The plot makes room for the caption first.
  for (let frame = 0; frame < 3; frame++) await nextFrame();
  const poster = h("canvas");
  const draw = () => drawPoster(poster, root, state, tour.stop.value?.caption, captions);
  const stream = draw().captureStream(30);
  const recorder = new MediaRecorder(stream, { mimeType: type, videoBitsPerSecond: 8e6 });
  const film: Film = async (goesOn) => {
    while (goesOn() && recorder.state === "recording" && !state.alive.aborted) {
      await nextFrame();
      draw();
    }
  };
  const parts: Blob[] = [];
  recorder.addEventListener("dataavailable", ({ data }) => parts.push(data));
  const stopped = new Promise((resolve) => recorder.addEventListener("stop", resolve));
  let started = false;
  recorder.addEventListener("start", () => (started = true));
  recorder.start();
  // An encoder can take seconds to start, and what it has not reached by the end is lost.
  await film(() => !started);
  await (toured ? walkThrough(state, tour, film) : playThrough(state, film));
  recorder.stop();
  await stopped;
  if (step >= 0) tour.goTo(step);
  else {
    tour.at.value = -1;
    state.select(selection);
    state.goTo(time);
  }
  for (const track of stream.getTracks()) track.stop();
  return new Blob(parts, { type });
}

export function downloads(root: HTMLElement, state: State, tour: Tour): HTMLElement[] {
  const picture = button("Picture (PNG)", async () => {
    const draw = () => drawPoster(h("canvas"), root, state, tour.stop.value?.caption);
    (await captured(state, draw)).toBlob((blob) => blob && save(blob, "dygetviz.png"));
  });

  const videoType = VIDEO_TYPES.find((type) => globalThis.MediaRecorder?.isTypeSupported(type));
  const video = button("Video", async () => {
    if (!videoType) return;
    [video.disabled, video.textContent] = [true, "Recording…"];
    try {
      save(
        await captured(state, () => record(root, state, tour, videoType)),
        `dygetviz.${videoType.includes("mp4") ? "mp4" : "webm"}`,
      );
    } catch (error) {
      state.error.value = `The video could not be recorded: ${error}`;
    }
    [video.disabled, video.textContent] = [false, "Video"];
  });
  video.disabled = !videoType;
  video.title = videoType
    ? "One playthrough at the chosen speed; or the tour, if it is your own or under way"
    : "This browser cannot record video";

  const table = button("Selection's metrics (CSV)", () => {
    const covered = state.covered.value;
    if (covered)
      save(new Blob([metricsCsv(state.scene, covered)], { type: "text/csv" }), "dygetviz.csv");
  });
  state.watch(() => {
    table.disabled = state.covered.value?.nodes.length !== state.selection.value.length;
    table.title = table.disabled ? "Needs a selection whose metrics are all known" : "";
  });
  return [picture, video, table];
}
