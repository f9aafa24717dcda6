import { expect, test } from "vitest";
import type { Channel } from "../src/channels.ts";
import { contrasts } from "../src/contrast.ts";
import { groupName } from "../src/names.ts";
import { percent } from "../src/numbers.ts";
import { companyOf, partnersOf, type Ties } from "../src/ties.ts";
import { captionPlaces, type Dot } from "../src/views/trajectories/captions.ts";

const hundred = <T>(make: (i: number) => T): T[] => Array.from({ length: 100 }, (_, i) => make(i));
const channel = (name: string, values: number[], categories: string[] | null = null) =>
  ({ name, values, categories }) as unknown as Channel;

test("only what clearly differs sets a selection apart", () => {
  const channels = [
    channel(
      "floor",
      hundred((i) => +(i < 20)),
      ["ground", "top"],
    ),
    channel(
      "sex",
      hundred((i) => i % 2),
      ["f", "m"],
    ),
    channel(
      "age",
      hundred((i) => 100 - i),
    ),
    channel(
      "one outlier",
      hundred((i) => (i ? i % 5 : 1e9)),
    ),
    channel(
      "unknown",
      hundred((i) => (i < 20 ? Number.NaN : i)),
    ),
  ];
  const found = contrasts(channels, Uint8Array.from(hundred((i) => +(i < 20))), 0);
  expect(found.map(({ attribute, value, comparison }) => [attribute, value, comparison])).toEqual([
    ["floor", "top", "100% here, 0% of the rest"],
    ["age", "higher", "median 90.5 here, 40.5 in the rest"],
  ]);
  expect(contrasts(channels, new Uint8Array(100).fill(1), 0)).toEqual([]);
});

test("ties are seen from a node and from a group, with partners that are not drawn", () => {
  const ties = {
    offsets: Int32Array.of(0, 3, 4),
    pairs: Int32Array.of(0, 1, 1, 0, 9, 1, 0, 1),
    weights: Float32Array.of(1, 2, -4, 3),
  } as Ties;
  const rows = partnersOf(ties, 0, true).map(({ way, weights }) => [way, [...weights]]);
  expect(rows).toEqual([
    [
      "to",
      [
        [0, 1],
        [1, 3],
      ],
    ],
    ["from", [[0, 2]]],
  ]);
  expect(companyOf(ties, Uint8Array.of(1, 1, 0))).toEqual({ inside: 0.75, outside: [[9, -4]] });
});

test("a group is captioned beside its own dots, and only if they sit together", () => {
  const blob = (group: (i: number) => number, x: number): Dot[] =>
    hundred((i) => ({ group: group(i), x: x + 4 * (i % 10), y: 200 + 4 * Math.floor(i / 10) }));
  // Group 1 is split around group 0, so its middle is a place where none of it is.
  const dots = [...blob(() => 1, 100), ...blob(() => 0, 150), ...blob(() => 1, 200)];
  dots.push(...blob((i) => (i % 7 ? 2 : 3), 400));
  const places = (group: number) => captionPlaces(dots, group, 600, 10);
  expect(places(0).length).toBeGreaterThan(0);
  for (const [x, y] of places(0)) expect(Math.hypot(x - 168, y - 218)).toBeLessThan(45);
  expect([places(1), places(3)]).toEqual([[], []]);
});

test("names and shares claim no more than is true", () => {
  expect(groupName(["USA", "JPN", "CHN"])).toBe("USA, JPN & CHN");
  expect(groupName(["Jon Snow", "Sam", "Gilly"])).toBe("Jon Snow & Sam");
  expect([0, 0.001, 0.999, 1].map(percent)).toEqual(["0%", "under 1%", "over 99%", "100%"]);
});
