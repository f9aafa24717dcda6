import { expect, test } from "vitest";
import type { Answer } from "../src/answers.ts";
import { quartiles } from "../src/controls/chart.ts";
import { matches } from "../src/controls/search.ts";
import type { Scene } from "../src/scene.ts";
import { State } from "../src/state.ts";
import { choose } from "../src/views/network/chosen.ts";

function fiveNodes(): State {
  const scene = { names: [..."abcde"], times: ["1", "2"], attributes: [] } as unknown as Scene;
  return new State(scene, new AbortController().signal);
}

function answerFor(nodes: number[], scores: number[], n = 10): Answer {
  const stored = Uint16Array.from(scores, (score) => (Number.isNaN(score) ? 65535 : score * 65534));
  const rest = { neighbors: null, undrawn: [], ties: null };
  return { nodes: Int32Array.from(nodes), n, p: 0.9, jaccard: stored, rbo: stored, ...rest };
}

test("a late answer says nothing about a newer brush, or a newer n", () => {
  const state = fiveNodes();
  state.select([3, 4]);
  state.answer.value = answerFor([0, 1], [1, 1]);
  expect(state.covered.value).toBeNull();
  state.answer.value = answerFor([3, 4], [1, 0], 5);
  expect(state.covered.value).toBeNull();
  state.answer.value = answerFor([0, 3, 4], [0, 1, 0]);
  expect(state.covered.value?.score("rbo", 0, 1)).toBe(1);
});

test("the band leaves out nodes that were absent", () => {
  const state = fiveNodes();
  state.select([0, 1, 2, 3]);
  state.answer.value = answerFor([0, 1, 2, 3], [1, Number.NaN, 0, 0.5]);
  const covered = state.covered.value;
  expect(covered && quartiles(covered, "jaccard", 2)).toEqual(
    [0.25, 0.5, 0.75].map((q) => [Number.NaN, q]),
  );
});

test("search puts whole names first and ignores case and accents in the query", () => {
  expect(matches([["irene", "renewal", "rene", "x"]], " René")).toEqual([2, 1, 0]);
});

test("an edge is shared only if every chosen span holds it", () => {
  const data = {
    nodes: Int32Array.of(0, 1, 2),
    pairs: Int32Array.of(0, 1, 1, 2),
    edges: Int32Array.of(0, 1, 1, 0),
    offsets: Int32Array.of(0, 2, 3, 4),
  };
  const { nodes, pairs } = choose(data, [
    [0, 1],
    [2, 2],
  ]);
  expect(pairs).toEqual([
    [0, true],
    [1, false],
  ]);
  expect(nodes.map(([, shared]) => shared)).toEqual([true, true, false]);
});
