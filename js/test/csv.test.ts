import { expect, test } from "vitest";
import { type Answer, Covered } from "../src/answers.ts";
import { cell, metricsCsv } from "../src/controls/csv.ts";

test.each(["=1+1", "+1", "-1+1", "@SUM(A1)", "\t1", "\r1", " =1", "\n=1", "＝1", "-", "-1\n=1"])(
  "%j cannot run as a formula",
  (text) => expect(cell(text)).toBe(`"'${text}"`),
);

test.each(["ann", "a=b", "-3", "-0.5", "-1e-05", "2024-01", "a,b\nc", ""])(
  "%j is written as it is",
  (text) => expect(cell(text)).toBe(`"${text}"`),
);

test("a quote cannot end its cell", () => expect(cell('a",=1')).toBe('"a"",=1"'));

test("rows are the selected nodes by transition, under their ids", () => {
  const answer = {
    nodes: Int32Array.of(0, 2),
    jaccard: Uint16Array.of(0, 0, 32767, 65535),
    rbo: Uint16Array.of(0, 0, 65534, 65535),
  } as Answer;
  const scene = {
    names: ["A", "B", "C"],
    ids: ["a", "b", "=c"],
    times: ["day 1", "day 2", "day 3"],
    ownTimes: ["t0", "t1", "@t2"],
  };
  expect(metricsCsv(scene, new Covered(answer, Int32Array.of(2), 3))).toBe(
    `\ufeffnode,time,jaccard,rbo\r\n"'=c","t1",0.5000,1.0000\r\n"'=c","'@t2",,\r\n`,
  );
});
