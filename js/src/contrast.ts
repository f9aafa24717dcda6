/** How the attributes of some nodes differ from those of the rest. */

import { type Channel, valuesOf } from "./channels.ts";
import { percent, quantile, short } from "./numbers.ts";

/** A difference counts from this many standard errors of a random choice of nodes. */
const CLEAR = 2.5;
/** And only if it is large: in standard deviations, or as a share of the members. */
const [LARGE_SHIFT, LARGE_SHARE] = [0.5, 0.2];

export interface Contrast {
  attribute: string;
  value: string;
  comparison: string;
  strength: number;
}

/** The clearest first. Nodes that lack an attribute are left out of its comparison. */
export function contrasts(channels: Channel[], isMember: Uint8Array, snapshot: number): Contrast[] {
  const found = channels.flatMap((channel) => {
    const value = valuesOf(channel, isMember.length);
    const sides: number[][] = [[], []];
    isMember.forEach((member, node) => {
      const own = value(node, snapshot);
      if (channel.categories ? own >= 0 : Number.isFinite(own)) sides[member].push(own);
    });
    const [rest, members] = sides;
    if (members.length < 2 || !rest.length) return [];
    return (channel.categories ? ofGroups : ofAmounts)(channel, members, rest);
  });
  return found.filter(({ strength }) => strength >= CLEAR).sort((a, b) => b.strength - a.strength);
}

/** From a difference of means in standard deviations to one in standard errors. */
const errors = (members: number[], rest: number[]): number =>
  Math.sqrt((members.length * rest.length) / (members.length + rest.length));

function ofGroups({ name, categories }: Channel, members: number[], rest: number[]): Contrast[] {
  const [inside, outside] = [members, rest].map((codes) => {
    const counts = new Map<number, number>();
    for (const code of codes) counts.set(code, (counts.get(code) ?? 0) + 1);
    return counts;
  });
  return [...new Set([...inside.keys(), ...outside.keys()])].flatMap((code) => {
    const [count, others] = [inside.get(code) ?? 0, outside.get(code) ?? 0];
    const [own, theirs] = [count / members.length, others / rest.length];
    // Of two categories, that one is rare says no more than that the other is common.
    const isRare = theirs - own >= LARGE_SHARE && others > 2 && outside.size > 2;
    if (!isRare && (count < 2 || own - theirs < LARGE_SHARE)) return [];
    const all = (count + others) / (members.length + rest.length);
    return {
      attribute: name,
      value: `${isRare ? "seldom " : ""}${categories?.[code]}`,
      comparison: `${percent(own)} here, ${percent(theirs)} of the rest`,
      strength: (Math.abs(own - theirs) / Math.sqrt(all * (1 - all))) * errors(members, rest),
    };
  });
}

/** By ranks, so that one outlier decides nothing. */
function ofAmounts({ name }: Channel, members: number[], rest: number[]): Contrast[] {
  const [own, theirs] = [members, rest].map((values) => Float64Array.from(values).sort());
  let [below, upTo, wins] = [0, 0, 0];
  for (const value of own) {
    while (theirs[below] < value) below++;
    while (theirs[upTo] <= value) upTo++;
    wins += (below + upTo) / 2;
  }
  const shift = (wins / own.length / theirs.length - 0.5) * Math.sqrt(12);
  const [here, there] = [own, theirs].map((values) => short(quantile(values, 0.5)));
  if (Math.abs(shift) < LARGE_SHIFT || here === there) return [];
  return [
    {
      attribute: name,
      value: shift > 0 ? "higher" : "lower",
      comparison: `median ${here} here, ${there} in the rest`,
      strength: Math.abs(shift) * errors(members, rest),
    },
  ];
}
