/** Node attributes and metrics, as colours, sizes and text. Made by `figures/channels.py`. */

import { clamp, mix, short } from "./numbers.ts";

export interface Channel {
  name: string;
  /** A value for each node or, if `changing`, for each snapshot and node. */
  values: ArrayLike<number>;
  changing: boolean;
  /** If given, `values` are positions in this list, or -1. Otherwise they are numbers, or NaN. */
  categories: string[] | null;
  /** The number that each category stands for, if they are numbers. */
  levels: number[] | null;
  /** One for each of the first categories, or evenly spaced stops over `domain`. */
  colors: string[];
  domain: [number, number];
  /** For an amount with a long tail: the value that gets the usual size. */
  usual: number | null;
  /** What the key says about it, if it was computed. */
  note: string;
  /** What to call the nodes that have no value. */
  missing: string;
}

/** 0xRRGGBB. */
export type Rgb = number;

export const PLAIN: Rgb = 0x3b82c4;
export const MISSING: Rgb = 0x9aa0a8;

export const parseColor = (hex: string): Rgb => Number.parseInt(hex.slice(1), 16);

export const css = (color: Rgb, alpha = 1): string =>
  `rgba(${color >> 16},${(color >> 8) & 255},${color & 255},${alpha})`;

export function blend(from: Rgb, to: Rgb, share: number): Rgb {
  const part = (shift: number) =>
    Math.round(mix((from >> shift) & 255, (to >> shift) & 255, share)) << shift;
  return part(16) | part(8) | part(0);
}

/** A function from 0..1 to the colours between `stops`. */
export function ramp(stops: string[]): (share: number) => Rgb {
  const colors = stops.map(parseColor);
  const table = Uint32Array.from({ length: 256 }, (_, i) => {
    const at = (i / 255) * (colors.length - 1);
    return blend(colors[Math.floor(at)], colors[Math.ceil(at)], at % 1);
  });
  return (share) => table[Math.round(clamp(share, 0, 1) * 255)];
}

export type Lookup<T> = (node: number, snapshot: number) => T;

export function valuesOf(channel: Channel, nodeCount: number): Lookup<number> {
  const stride = channel.changing ? nodeCount : 0;
  return (node, snapshot) => channel.values[snapshot * stride + node];
}

function amountsOf(channel: Channel, nodeCount: number): Lookup<number> {
  const [stored, { levels }] = [valuesOf(channel, nodeCount), channel];
  return levels ? (node, at) => levels[stored(node, at)] : stored;
}

export function colorsOf(channel: Channel | null, nodeCount: number): Lookup<Rgb> {
  if (!channel) return () => PLAIN;
  if (channel.categories) {
    const [value, colors] = [valuesOf(channel, nodeCount), channel.colors.map(parseColor)];
    return (node, snapshot) => colors[value(node, snapshot)] ?? MISSING;
  }
  const [amount, color] = [amountsOf(channel, nodeCount), ramp(channel.colors)];
  const [low, high] = channel.domain;
  return (node, snapshot) => {
    const share = (amount(node, snapshot) - low) / (high - low || 1);
    return Number.isNaN(share) ? MISSING : color(share);
  };
}

/** A radius relative to the usual one. `figures/keys.py` has the same. */
export function radiusFor({ usual, domain: [low, high] }: Channel, value: number): number {
  if (usual) return Math.sqrt(clamp(Math.sqrt(value / usual), 0.3, 7));
  return Math.sqrt(0.25 + 4.75 * (clamp((value - low) / (high - low || 1), 0, 1) || 0));
}

export function sizesOf(channel: Channel | null, nodeCount: number): Lookup<number> {
  if (!channel) return () => 1;
  const amount = amountsOf(channel, nodeCount);
  return (node, snapshot) => radiusFor(channel, amount(node, snapshot));
}

export function textOf(channel: Channel, value: number): string {
  if (channel.categories) return channel.categories[value] ?? "–";
  return Number.isInteger(value) ? `${value}` : short(value);
}
