/** Anchors, trails and moving points on the GPU. A frame sets uniforms and uploads nothing. */

import type { Transform } from "../../canvas/camera.ts";
import type { Frame } from "../../canvas/surface.ts";
import { parseColor } from "../../channels.ts";
import type { Painter } from "../../gl/layer.ts";
import { cameraUniforms, Program, Table, vec3 } from "../../gl/shading.ts";
import { clamp } from "../../numbers.ts";
import type { Theme } from "../../theme.ts";
import { ANCHORS, DOT, NODES, STROKE, TRAILS } from "./shaders.ts";
import type { ChosenSteps, Steps } from "./steps.ts";

export interface Picture {
  frame: Frame;
  transform: Transform;
  theme: Theme;
  time: number;
  /** In snapshots. */
  trail: number;
  radius: number;
  showAnchors: boolean;
  styles: [start: Uint32Array, end: Uint32Array];
  /** Drawn again on top of the rest; null if nothing is selected. */
  chosen: ChosenSteps | null;
  /** The opacity of everyone else. */
  faded: number;
}

/** Beyond this many trail segments in a frame, only a sample of the nodes leaves a trail. */
const TRAIL_SEGMENTS = 3000;
const NOTHING = new Uint32Array(1);

export function createPainter(
  gl: WebGL2RenderingContext,
  steps: Steps,
  anchors: Steps,
): Painter<Picture> {
  const programs = {
    anchors: new Program(gl, ANCHORS, DOT),
    trails: new Program(gl, TRAILS, STROKE),
    nodes: new Program(gl, NODES, DOT),
  };
  const tables = {
    anchors: new Table(gl, 4),
    steps: new Table(gl, 4),
    start: new Table(gl, 1),
    end: new Table(gl, 1),
    chosen: new Table(gl, 1),
  };

  function drawTrails(
    { time, trail }: Picture,
    chosen: ChosenSteps | null,
    uniforms: object,
    opacity: number,
  ): void {
    const most = Math.floor(TRAIL_SEGMENTS / Math.ceil(trail));
    const { offsets } = chosen ?? steps;
    const oldest = time - trail;
    for (let snapshot = Math.max(0, Math.floor(oldest)); snapshot < time; snapshot++) {
      const span = [oldest, time].map((end) => clamp(end - snapshot, 0, 1));
      const freshness = span.map((end) => (snapshot + end - oldest) / trail);
      const first = offsets[snapshot];
      const count = chosen
        ? Math.min(offsets[snapshot + 1] - first, most)
        : steps.sampled(snapshot, Math.min(1, most / steps.busiest));
      programs.trails.draw(gl.TRIANGLES, 6 * first, 6 * count, uniforms, {
        span,
        freshness,
        opacity,
      });
    }
  }

  function draw(picture: Picture): void {
    const { frame, theme, time, radius, styles, chosen } = picture;
    const startStyles = tables.start.load(styles[0]);
    const shared = {
      ...cameraUniforms(frame, picture.transform),
      steps: tables.steps.load(steps.words),
      startStyles,
      endStyles: styles[1] === styles[0] ? startStyles : tables.end.load(styles[1]),
      chosen: tables.chosen.load(chosen?.steps.length ? chosen.steps : NOTHING),
      restyles: styles[1] !== styles[0],
      share: time % 1,
      radius,
    };
    const rim = (color: string, width: number) => [...vec3(parseColor(color)), width * frame.ratio];
    if (picture.showAnchors) {
      programs.anchors.draw(gl.POINTS, 0, anchors.busiest, shared, {
        steps: tables.anchors.load(anchors.words),
        grey: vec3(parseColor(theme.faint)),
        rim: rim(theme.paper, 0),
        radius: Math.max(1, radius * 0.55),
        opacity: 0.5,
      });
    }
    const rimWidth = clamp((radius - 2) / 3, 0, 0.8);
    for (const part of chosen ? [null, chosen] : [null]) {
      const [first, end] = (part ?? steps).offsets.subarray(Math.floor(time));
      const strength = part === chosen ? 1 : picture.faded;
      const uniforms = { ...shared, emphasised: !!part };
      if (picture.trail) drawTrails(picture, part, uniforms, part ? 0.7 : 0.42 * strength);
      programs.nodes.draw(gl.POINTS, first, end - first, uniforms, {
        opacity: 0.95 * strength,
        rim: rim(part ? theme.ink : theme.paper, rimWidth),
      });
    }
  }

  function dispose(): void {
    for (const held of [...Object.values(programs), ...Object.values(tables)]) held.dispose();
  }

  return { draw, dispose };
}
