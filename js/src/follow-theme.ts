/** Light or dark, whichever the page around the widget is. */

import type { State } from "./state.ts";
import { DARK, LIGHT } from "./theme.ts";

/** Whether the first painted background behind `element` is dark. */
function sitsOnDark(element: Element): boolean {
  // A canvas turns any CSS colour syntax into numbers.
  const probe = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  let at: Node | null = element.parentNode;
  for (; at && probe; at = at instanceof ShadowRoot ? at.host : at.parentNode) {
    if (!(at instanceof Element)) continue;
    probe.clearRect(0, 0, 1, 1);
    probe.fillStyle = getComputedStyle(at).backgroundColor;
    probe.fillRect(0, 0, 1, 1);
    const [red, green, blue, alpha] = probe.getImageData(0, 0, 1, 1).data;
    if (alpha > 127) return 0.3 * red + 0.59 * green + 0.11 * blue < 128;
  }
  // Nothing is painted, as in a transparent frame: light text implies a dark host.
  const text = element.parentElement && getComputedStyle(element.parentElement).color;
  return Number(text?.match(/\d+/g)?.[1]) > 160;
}

export function followTheme(root: HTMLElement, state: State): void {
  const check = () => {
    if (root.isConnected) state.theme.value = sitsOnDark(root) ? DARK : LIGHT;
  };
  // Hosts flip an attribute first, and finish loading or fading to the new colours later.
  const recheck = () => {
    for (const delay of [0, 300, 1200]) setTimeout(check, delay);
  };
  const changes = new MutationObserver(recheck);
  for (const host of [document.documentElement, document.body]) {
    changes.observe(host, { attributes: true });
  }
  const arrivals = new IntersectionObserver(check);
  arrivals.observe(root);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", recheck, {
    signal: state.alive,
  });
  state.onClose(() => {
    changes.disconnect();
    arrivals.disconnect();
  });
  check();
  state.watch(() => {
    const { name, ...colors } = state.theme.value;
    root.dataset.theme = name;
    for (const [key, color] of Object.entries(colors)) root.style.setProperty(`--dv-${key}`, color);
  });
}
