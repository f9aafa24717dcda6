import { expect, test } from "vitest";
import { Camera, toScreen } from "../src/canvas/camera.ts";
import { Paths } from "../src/paths.ts";
import { gradeOf } from "../src/views/trajectories/certainty.ts";
import { Dots } from "../src/views/trajectories/dots.ts";
import { END_GRADE, START_GRADE, Steps } from "../src/views/trajectories/steps.ts";
import { random } from "./random.ts";

const [NODES, SNAPSHOTS] = [37, 5];

function sparsePaths(dims: number): Paths {
  const next = random(dims);
  const present = new Uint8Array(Math.ceil((NODES * SNAPSHOTS) / 8));
  let count = 0;
  for (let bit = 0; bit < NODES * SNAPSHOTS; bit++) {
    // The third snapshot is empty.
    if (next() < 0.3 || Math.floor(bit / NODES) === 2) continue;
    present[bit >> 3] |= 1 << (bit & 7);
    count++;
  }
  const positions = Uint16Array.from({ length: count * dims }, () => next() * 65535);
  return new Paths({ reach: Array(dims).fill(1), present, positions }, NODES, SNAPSHOTS);
}

test.each([2, 3])("the GPU's steps and the paths agree on who is where, in %iD", (dims) => {
  const paths = sparsePaths(dims);
  const transform = new Camera(paths.data.reach).transform(300, 200);
  for (const time of [0, 0.3, 0.5, 1.7, 2.6, 3.2, 4]) {
    const drawn = new Map<number, number[]>();
    new Dots(new Steps(paths), transform, time, () => true).each((node, x, y) =>
      drawn.set(node, [x, y]),
    );
    for (let node = 0; node < NODES; node++) {
      const position = paths.at(node, time);
      const expected =
        position && toScreen(transform, ...position).map((at) => expect.closeTo(at, 2));
      expect(drawn.get(node) ?? null).toEqual(expected);
    }
  }
});

test("nearest on screen equals a full sort", () => {
  const paths = sparsePaths(2);
  const here = [...Array(NODES).keys()].filter((node) => paths.at(node, 1));
  for (const node of here) {
    const apart = (other: number) =>
      Math.hypot(
        ...[0, 1].map(
          (axis) => (paths.at(node, 1)?.[axis] ?? 0) - (paths.at(other, 1)?.[axis] ?? 0),
        ),
      );
    expect(paths.nearest(node, 1, 6)).toEqual(
      here.toSorted((a, b) => apart(a) - apart(b)).slice(1, 7),
    );
  }
});

test("a step carries the certainty of both its ends, and still names its node", () => {
  const data = {
    reach: [1, 1],
    present: Uint8Array.of(0b1010),
    positions: new Uint16Array(4),
    support: Uint8Array.of(2, 9),
  };
  const steps = new Steps(new Paths(data, 2, 2));
  const word = steps.words[3];
  expect([steps.node(0), (word >> START_GRADE) & 3, (word >> END_GRADE) & 3]).toEqual([1, 2, 1]);
  expect([0, 1, 3, 10, 255].map(gradeOf)).toEqual([0, 2, 1, 0, 0]);
});
