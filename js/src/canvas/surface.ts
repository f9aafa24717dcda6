/** A canvas that is sharp at any pixel ratio and draws only when it has to. */

import { effect } from "@preact/signals-core";
import { h } from "../dom.ts";
import type { State } from "../state.ts";
import { FONT } from "../theme.ts";

/** Sizes are in CSS pixels over `state.scale`, and so is drawing on `context`. */
export interface Frame {
  context: CanvasRenderingContext2D;
  width: number;
  height: number;
  ratio: number;
}

/**
 * A canvas that fills its wrapper, which is returned as `element` and grows in a flex box.
 * `draw` runs on a cleared canvas, and again in the frame after any signal that it read changes.
 */
export class Surface {
  readonly canvas: HTMLCanvasElement;
  readonly element: HTMLElement;
  width = 0;
  height = 0;
  private request = 0;
  private visible = false;
  private forget = () => {};

  constructor(
    private readonly state: State,
    label: string,
    private readonly draw: (frame: Frame) => void,
  ) {
    this.canvas = h("canvas", { role: "img", "aria-label": label });
    this.element = h("div", { class: "dygetviz-surface" }, this.canvas);
    const resizes = new ResizeObserver(() => this.redraw());
    const scrolls = new IntersectionObserver((entries) => {
      this.visible = entries[entries.length - 1].isIntersecting;
      this.redraw();
    });
    resizes.observe(this.element);
    scrolls.observe(this.element);
    // Browser zoom changes the pixel ratio, and need not change the element's size.
    addEventListener("resize", () => this.redraw(), { signal: state.alive });
    this.canvas.addEventListener("contextrestored", () => this.redraw());
    state.watch(() => state.captures.value && this.redraw());
    state.watch(() => state.scale.value && this.redraw());
    state.onClose(() => {
      resizes.disconnect();
      scrolls.disconnect();
      cancelAnimationFrame(this.request);
      this.forget();
      this.canvas.width = 0;
    });
  }

  redraw(): void {
    if (this.state.alive.aborted) return;
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      // The first frame is drawn even off screen, for printing and screenshots.
      if (this.visible || !this.width || this.state.captures.value) this.paint();
    });
  }

  /** Where a pointer is, in the units of a `Frame`. */
  locate(event: MouseEvent): [number, number] {
    const box = this.canvas.getBoundingClientRect();
    // Slide shows scale the page with a transform.
    const scale = this.width / box.width || 1;
    return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
  }

  private paint(): void {
    const { canvas, state } = this;
    const scale = state.scale.peek();
    const [width, height] = [this.element.clientWidth / scale, this.element.clientHeight / scale];
    const context = canvas.getContext("2d");
    // A windowed notebook gives cells out of view no size.
    if (!width || !height || !context) return;
    const ratio = devicePixelRatio * scale;
    const [columns, rows] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== columns || canvas.height !== rows) {
      [canvas.width, canvas.height] = [columns, rows];
    }
    [this.width, this.height] = [width, height];
    this.forget();
    let drawn = false;
    this.forget = effect(() => {
      if (drawn) return this.redraw();
      drawn = true;
      context.reset();
      context.scale(columns / width, rows / height);
      context.fillStyle = state.theme.value.paper;
      context.fillRect(0, 0, width, height);
      context.font = `11px ${FONT}`;
      context.lineJoin = context.lineCap = "round";
      try {
        this.draw({ context, width, height, ratio });
      } catch (error) {
        state.error.value = `Drawing failed: ${error}`;
        console.error(error);
      }
    });
    if (canvas.classList.contains("dygetviz-plot")) {
      canvas.closest(".dygetviz")?.setAttribute("data-ready", "true");
    }
  }
}
