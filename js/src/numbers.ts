export const clamp = (value: number, low: number, high: number): number =>
  Math.min(high, Math.max(low, value));

export const mix = (from: number, to: number, share: number): number => from + (to - from) * share;

/** The q-th quantile of sorted values; NaN of none. */
export function quantile(sorted: ArrayLike<number>, q: number): number {
  const at = (sorted.length - 1) * q;
  return mix(sorted[Math.floor(at)], sorted[Math.ceil(at)], at % 1);
}

/** Not `toLocaleString`, whose first call stalls for as long as loading the locale takes. */
export const grouped = (whole: number): string => `${whole}`.replace(/\B(?=(\d{3})+$)/g, ",");

/** A number with as many digits as a reader needs. */
export function short(value: number): string {
  if (Number.isNaN(value)) return "–";
  return Math.abs(value) >= 1000 ? grouped(Math.round(value)) : `${Number(value.toPrecision(3))}`;
}

/** Never 0% for some, nor 100% for most. */
export function percent(share: number): string {
  const whole = Math.round(100 * share);
  if (share > 0 && share < 1 && whole % 100 === 0) return whole ? "over 99%" : "under 1%";
  return `${whole}%`;
}

export const counted = (count: number, noun: string): string =>
  `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;

/** The position of `value` in ascending `sorted[start..end)`, or -1. */
export function search(
  sorted: ArrayLike<number>,
  value: number,
  start = 0,
  end = sorted.length,
): number {
  let [low, high] = [start, end];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low < end && sorted[low] === value ? low : -1;
}

export const sameNumbers = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  a.length === b.length && Array.prototype.every.call(a, (value, i) => value === b[i]);
