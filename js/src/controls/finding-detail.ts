/** A finding's periods, its ties or neighbours, and the members of a turning point. */

import { h } from "../dom.ts";
import {
  type Finding,
  type Named,
  type NodeFinding,
  nodesOf,
  type TurningPoint,
} from "../findings.ts";
import { counted, grouped, short } from "../numbers.ts";
import { timeOf } from "../scene.ts";
import type { State } from "../state.ts";
import { pointsAt } from "./widgets.ts";

const MOST_MEMBERS = 12;
const SIDES = ["before", "after"];

export function findingDetail(state: State, finding: Finding): HTMLElement {
  const spans = periods(state, finding);
  const parts =
    "neighbors" in finding
      ? spans.flatMap((span, side) => [span, nearest(state, finding.neighbors[side])])
      : [...spans, partners(state, finding)];
  if (finding.kind === "turning point") {
    const nodes = nodesOf(finding);
    const busiest = `The weights are those of the ${grouped(finding.counted)} busiest members.`;
    if (finding.counted < nodes.length) parts.push(h("div", { class: "dygetviz-muted" }, busiest));
    parts.push(members(state, nodes));
  }
  return h("div", { class: "dygetviz-detail" }, dated(state, finding), ...parts);
}

function dated({ scene }: State, { between }: Finding): HTMLElement | null {
  if (!between) return null;
  const [earliest, latest] = between.map((snapshot) => timeOf(scene, snapshot));
  const text = `The change lies between ${earliest} and ${latest}, nine times in ten.`;
  return h("div", { class: "dygetviz-muted" }, text);
}

function listed(state: State, nodes: Named[]): (HTMLElement | string)[] {
  return nodes.flatMap(([node, text], i) => {
    const name = h("span", {}, text);
    pointsAt(state, name, node);
    return i ? [", ", name] : [name];
  });
}

function nearest(state: State, nodes: Named[]): HTMLElement | null {
  if (!nodes.length) return null;
  return h("div", {}, h("span", { class: "dygetviz-muted" }, "Nearest: "), ...listed(state, nodes));
}

function members(state: State, nodes: number[]): HTMLElement {
  const leaders = state.prominence.leaders(nodes, MOST_MEMBERS);
  const names = listed(
    state,
    leaders.map((node) => [node, state.scene.names[node]]),
  );
  const more = nodes.length - MOST_MEMBERS;
  const opening = h("span", { class: "dygetviz-muted" }, "Marked in the picture: ");
  return h("div", {}, opening, ...names, more > 0 ? ` and ${grouped(more)} more.` : ".");
}

const titles = ({ passing }: Finding): string[] => ["Before", passing ? "During" : "After"];

function periods({ scene }: State, finding: Finding): HTMLElement[] {
  const { start, time, stop } = finding;
  const subjects = finding.kind === "turning point" ? [] : finding.subjects;
  const bounds = [start, time, stop];
  return titles(finding).map((title, side) => {
    const [first, last] = [bounds[side], bounds[side + 1] - 1];
    const whose = subjects.length > 1 ? `${subjects[side][1]}, ` : "";
    const span = timeOf(scene, first) + (first === last ? "" : ` to ${scene.times[last]}`);
    return h(
      "div",
      {},
      h("strong", { "data-side": SIDES[side] }, title),
      ` ${whose}${span} `,
      h("span", { class: "dygetviz-muted" }, `(${counted(last - first + 1, "snapshot")})`),
    );
  });
}

function partners(state: State, finding: NodeFinding | TurningPoint): HTMLElement {
  // The periods differ in length, so each column's bars have their own scale.
  const heaviest = [2, 3].map((at) =>
    Math.max(...finding.partners.map((row) => Math.abs(row[at] as number))),
  );
  const cell = (weight: number, side: number, share = 0) => {
    const made = h("td", { "data-side": SIDES[side] }, short(weight));
    made.classList.toggle("dygetviz-muted", !weight);
    made.classList.toggle("dygetviz-negative", weight < 0);
    made.style.setProperty("--dv-share", `${100 * share}%`);
    return made;
  };
  const rows = finding.partners.map(([node, name, before, after, way]) => {
    const cells = [before, after].map((weight, side) =>
      cell(weight, side, Math.abs(weight) / heaviest[side] || 0),
    );
    const row = h(
      "tr",
      {},
      h("th", { scope: "row", title: name }, way && h("small", {}, `${way} `), name),
      ...cells,
    );
    pointsAt(state, row, node);
    return row;
  });
  const [count, ...rest] = finding.others;
  const others = h(
    "tr",
    { class: "dygetviz-muted" },
    h("th", { scope: "row" }, counted(count, "other")),
    ...rest.map((weight, side) => cell(weight, side)),
  );
  const columns = titles(finding).map((title, side) =>
    h("th", { scope: "col", "data-side": SIDES[side] }, title),
  );
  const corner = h(
    "th",
    { scope: "col", class: "dygetviz-muted" },
    finding.kind === "turning point" ? "Weight of" : "Weight with",
  );
  return h(
    "table",
    { "aria-label": "Partners" },
    h("thead", {}, h("tr", {}, corner, ...columns)),
    h("tbody", {}, ...rows, count > 0 && others),
  );
}
