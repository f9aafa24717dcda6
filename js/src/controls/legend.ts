/** The keys to colour and size. A category's dot hides it, and its name selects it. */

import { type Channel, css, MISSING, radiusFor, valuesOf } from "../channels.ts";
import { fill, h, swatch } from "../dom.ts";
import { short } from "../numbers.ts";
import { clickMode, type State } from "../state.ts";
import { button } from "./widgets.ts";

export function legend(state: State): HTMLElement {
  const element = h("div", { class: "dygetviz-legend", role: "group", "aria-label": "Legend" });
  const sizes = h("span", { class: "dygetviz-scale dygetviz-sizes" });
  state.watch(() => {
    const channel = state.sizeChannel.value;
    sizes.hidden = !channel;
    fill(sizes, ...(channel ? sizeKey(channel) : []));
  });
  let dots: [HTMLElement, number[]][] = [];
  state.watch(() => {
    const channel = state.colorChannel.value;
    state.hidden.value = new Set();
    const entries = channel?.categories ? categories(channel, channel.categories) : [];
    const chips = entries.map((entry) => chip(state, channel as Channel, entry));
    dots = chips.map((made, i) => [made.firstElementChild as HTMLElement, entries[i].codes]);
    const note = channel?.note && h("span", { class: "dygetviz-muted" }, `${channel.note}:`);
    const key = channel?.categories ? [note || null, ...chips] : [channel && gradient(channel)];
    fill(element, ...key, sizes);
  });
  state.watch(() => {
    const hidden = state.hidden.value;
    for (const [dot, codes] of dots) dot.ariaPressed = `${!hidden.has(codes[0])}`;
  });
  return element;
}

interface Entry {
  text: string;
  color: string;
  codes: number[];
}

function categories(channel: Channel, names: string[]): Entry[] {
  const entries = channel.colors.map((color, code) => ({
    text: names[code],
    color,
    codes: [code],
  }));
  const rest = [...names.keys()].slice(entries.length);
  const color = css(MISSING);
  if (rest.length) entries.push({ text: `${rest.length} more`, color, codes: rest });
  if (Array.prototype.includes.call(channel.values, -1))
    entries.push({ text: channel.missing, color, codes: [-1] });
  return entries;
}

function chip(state: State, channel: Channel, { text, color, codes }: Entry): HTMLElement {
  const dot = button("", () => {
    const hidden = new Set(state.hidden.value);
    for (const code of codes) if (!hidden.delete(code)) hidden.add(code);
    state.hidden.value = hidden;
  });
  dot.title = `Show or hide ${text}`;
  dot.ariaLabel = dot.title;
  dot.ariaPressed = "true";
  dot.append(swatch(color));
  const name = button(text, (event) => {
    const { names } = state.scene;
    const [value, wanted] = [valuesOf(channel, names.length), new Set(codes)];
    const members = [...names.keys()].filter((node) =>
      wanted.has(value(node, state.snapshot.value)),
    );
    state.select(members, clickMode(event));
  });
  name.title = `Select ${text}`;
  return h("span", { class: "dygetviz-chip" }, dot, name);
}

function sizeKey(channel: Channel): (HTMLElement | string)[] {
  const { name, note, usual, domain } = channel;
  const rounded = (value: number) => Number(value.toPrecision(1));
  const values = usual ? [usual, Math.min(domain[1], 20 * usual)].map(rounded) : domain;
  const dots = [...new Set(values)].flatMap((value) => {
    const dot = swatch(css(MISSING));
    dot.style.width = dot.style.height = `${0.7 * radiusFor(channel, value)}em`;
    return [dot, short(value)];
  });
  return [h("span", { title: note }, `size: ${name}`), ...dots];
}

function gradient({ name, colors, domain }: Channel): HTMLElement {
  const bar = h("span", { class: "dygetviz-gradient" });
  bar.style.background = `linear-gradient(to right, ${colors})`;
  return h(
    "span",
    { class: "dygetviz-scale" },
    `${name}: ${short(domain[0])}`,
    bar,
    short(domain[1]),
  );
}
