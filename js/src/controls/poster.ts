/** The views on one canvas, under the title, the time and the colour key, and over a caption. */

import { css, MISSING } from "../channels.ts";
import { short } from "../numbers.ts";
import { timeOf } from "../scene.ts";
import type { State } from "../state.ts";
import { FONT } from "../theme.ts";

const LINE = 22;
const PAD = 12;
const [LARGE, CAPTION, SMALL] = [`600 20px ${FONT}`, `16px ${FONT}`, `12px ${FONT}`];

/** There is room for the longest of `captions`, so that the frames of a video have one size. */
export function drawPoster(
  poster: HTMLCanvasElement,
  root: HTMLElement,
  state: State,
  caption = "",
  captions = [caption],
): HTMLCanvasElement {
  const canvases = [...root.querySelectorAll<HTMLCanvasElement>(".dygetviz-view canvas")].filter(
    (canvas) => canvas.width && canvas.height && canvas.clientWidth,
  );
  // A notebook hides cells that are scrolled far away; a recording then keeps its last frame.
  if (!canvases.length) return poster;
  const scale = state.scale.value;
  const boxes = canvases.map((canvas) => {
    const { x, y, width, height } = canvas.getBoundingClientRect();
    return new DOMRect(x / scale, y / scale, width / scale, height / scale);
  });
  const [left, top] = [Math.min(...boxes.map((b) => b.left)), Math.min(...boxes.map((b) => b.top))];
  const width = Math.max(...boxes.map((box) => box.right)) - left;
  const height = Math.max(...boxes.map((box) => box.bottom)) - top;
  const context = poster.getContext("2d") as CanvasRenderingContext2D;
  const linesOf = (text: string, font: string) => wrapped(context, text, font, width - 2 * PAD);

  const heading = [
    ...linesOf(state.title.value ?? "", LARGE),
    timeOf(state.scene, state.snapshot.value),
  ];
  context.font = SMALL;
  let [x, y] = [PAD, PAD + (heading.length * 1.2 + 0.5) * LINE];
  const key = colorKey(state).map(([text, color]) => {
    const size = context.measureText(text).width + 26;
    if (x + size > width && x > PAD) [x, y] = [PAD, y + LINE];
    x += size;
    return { text, color, x: x - size, y };
  });
  const head = Math.round(y + (key.length ? 0.5 : -0.5) * LINE);
  const foot = Math.max(...captions.map((text) => linesOf(text, CAPTION).length)) * LINE;

  // Video encoders want even sizes.
  const ratio = devicePixelRatio * scale;
  const even = (size: number) => 2 * Math.ceil((size * ratio) / 2);
  const [columns, rows] = [even(width), even(head + height + (foot && foot + PAD))];
  if (poster.width !== columns || poster.height !== rows)
    [poster.width, poster.height] = [columns, rows];
  const { paper, ink } = state.theme.value;
  context.reset();
  context.fillStyle = paper;
  context.fillRect(0, 0, columns, rows);
  context.scale(ratio, ratio);
  boxes.forEach((box, i) => {
    context.drawImage(canvases[i], box.x - left, box.y - top + head, box.width, box.height);
  });
  context.textBaseline = "middle";
  const write = (text: string, font: string, x: number, y: number) => {
    [context.font, context.fillStyle] = [font, ink];
    context.fillText(text, x, y, width - x);
  };
  for (const [i, line] of heading.entries()) write(line, LARGE, PAD, PAD + (1.2 * i + 0.5) * LINE);
  for (const [i, line] of linesOf(caption, CAPTION).entries()) {
    write(line, CAPTION, PAD, head + height + (i + 0.5) * LINE);
  }
  for (const { text, color, x, y } of key) {
    context.fillStyle = color || paper;
    context.beginPath();
    context.arc(x + 5, y, 5, 0, 2 * Math.PI);
    context.fill();
    write(text, SMALL, color ? x + 14 : x, y);
  }
  return poster;
}

function wrapped(context: CanvasRenderingContext2D, text: string, font: string, width: number) {
  context.font = font;
  const lines: string[] = [];
  for (const word of text.split(/\s+/).filter(Boolean)) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && context.measureText(longer).width <= width)
      lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

function colorKey(state: State): [text: string, color: string][] {
  const channel = state.colorChannel.value;
  if (!channel) return [];
  const { name, categories, colors, domain, note } = channel;
  if (categories) {
    const key = colors.map((color, i): [string, string] => [categories[i], color]);
    if (categories.length > colors.length) key.push(["others", css(MISSING)]);
    const shown = key.filter((_, code) => !state.hidden.value.has(code));
    return note ? [[`${note}:`, ""], ...shown] : shown;
  }
  return [
    [`${name} ${short(domain[0])}`, colors[0]],
    [short((domain[0] + domain[1]) / 2), colors[colors.length >> 1]],
    [short(domain[1]), colors[colors.length - 1]],
  ];
}
