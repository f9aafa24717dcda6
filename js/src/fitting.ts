/** Filling a saved page or the screen, with text that grows to match. */

import { clamp } from "./numbers.ts";
import type { State } from "./state.ts";

const FONT_PIXELS = 12;
/** A window of this size has text of the usual size. */
const [USUAL_WIDTH, USUAL_HEIGHT] = [1160, 640];

/** Sizes in the style sheets are in em, and a `Surface` scales what is drawn on it. */
export function fitToRoom(root: HTMLElement, state: State, ownsWindow: boolean): void {
  const fit = () => {
    const fills = ownsWindow || root.matches(":fullscreen");
    const room = Math.min(innerWidth / USUAL_WIDTH, innerHeight / USUAL_HEIGHT);
    const font = Math.floor(FONT_PIXELS * (fills ? clamp(room, 1, 4) : 1));
    root.classList.toggle("dygetviz-filling", fills);
    root.style.fontSize = `${font}px`;
    state.scale.value = font / FONT_PIXELS;
  };
  root.style.setProperty("--dv-height", `${state.scene.height}px`);
  root.addEventListener("fullscreenchange", fit);
  addEventListener("resize", fit, { signal: state.alive });
  fit();
  if (ownsWindow) root.focus();
}
