/** Between the shared snapshot position, the cube's moments, and the user's times. */

import { clamp, mix } from "../../numbers.ts";

/** The times of moments 0 and 1: numbers, or milliseconds of dates if there is a zone. */
export interface Clock {
  first: number;
  last: number;
  zone: string | null;
  /** Whether the dates stand for a time since zero, which reads as "day 2, 09:00". */
  fromZero?: boolean;
}

/** Piecewise linear through ascending `from` and `to`; swap them for the inverse. */
export function through(from: ArrayLike<number>, to: ArrayLike<number>, value: number): number {
  let next = 0;
  while (next < from.length && from[next] <= value) next++;
  if (!next || next === from.length) return to[Math.max(next - 1, 0)];
  return mix(to[next - 1], to[next], (value - from[next - 1]) / (from[next] - from[next - 1]));
}

const [SECOND, HOUR, DAY] = [1e3, 36e5, 864e5];

/** A function that spells a moment, finely enough to tell about a thousand of them apart. */
export function speller({ first, last, zone, fromZero }: Clock): (moment: number) => string {
  const span = last - first;
  if (!zone) {
    const digits = clamp(2 - Math.floor(Math.log10(span)), 0, 20);
    return (moment) => `${Number(mix(first, last, moment).toFixed(digits))}`;
  }
  if (fromZero) {
    return (moment) => {
      const time = mix(first, last, moment + 1e-7);
      const clock = new Date(time).toISOString().slice(11, span < 16 * HOUR ? 19 : 16);
      return `day ${Math.floor(time / DAY) + 1}, ${clock}`;
    };
  }
  // Swedish dates read year-month-day.
  const format = new Intl.DateTimeFormat("sv-SE", {
    timeZone: zone,
    year: "numeric",
    month: "2-digit",
    day: "2-digit",
    ...(span < 1000 * DAY && { hour: "2-digit", minute: "2-digit" }),
    ...(span < 16 * HOUR && { second: "2-digit" }),
    ...(span < 100 * SECOND && { fractionalSecondDigits: 3 }),
  });
  // Moments have single precision, which must not turn midnight into the day before.
  return (moment) => format.format(mix(first, last, moment + 1e-7));
}
