/** The ties behind a finding, or the members of a turning point. */

import { h } from "../dom.ts";
import { type Finding, type NodeFinding, nodesOf } from "../findings.ts";
import { counted, grouped, short } from "../numbers.ts";
import type { State } from "../state.ts";
import { pointsAt } from "./widgets.ts";

const MOST_MEMBERS = 40;
const SIDES = ["before", "after"];

export function findingDetail(state: State, finding: Finding): HTMLElement {
  const parts =
    finding.kind === "turning point"
      ? [members(state, nodesOf(finding))]
      : [...periods(state, finding), partners(state, finding)];
  return h("div", { class: "dygetviz-detail" }, ...parts);
}

function members(state: State, nodes: number[]): HTMLElement {
  const names = nodes.slice(0, MOST_MEMBERS).flatMap((node, i) => {
    const name = h("span", {}, state.scene.names[node]);
    pointsAt(state, name, node);
    return i ? [", ", name] : [name];
  });
  const more = nodes.length - MOST_MEMBERS;
  const opening = h("span", { class: "dygetviz-muted" }, "Marked in the picture: ");
  return h("div", {}, opening, ...names, more > 0 ? ` and ${grouped(more)} more.` : ".");
}

const titles = ({ passing }: NodeFinding): string[] => ["Before", passing ? "During" : "After"];

function periods({ scene: { times } }: State, finding: NodeFinding): HTMLElement[] {
  const { start, time, stop, subjects } = finding;
  const bounds = [start, time, stop];
  return titles(finding).map((title, side) => {
    const [first, last] = [bounds[side], bounds[side + 1] - 1];
    const whose = subjects.length > 1 ? `${subjects[side][1]}, ` : "";
    const span = first === last ? times[first] : `${times[first]} to ${times[last]}`;
    return h(
      "div",
      {},
      h("strong", { "data-side": SIDES[side] }, title),
      ` ${whose}${span} `,
      h("span", { class: "dygetviz-muted" }, `(${counted(last - first + 1, "snapshot")})`),
    );
  });
}

function partners(state: State, finding: NodeFinding): HTMLElement {
  // The periods differ in length, so each column's bars have their own scale.
  const heaviest = [2, 3].map((at) =>
    Math.max(...finding.partners.map((row) => Math.abs(row[at] as number))),
  );
  const cell = (weight: number, side: number, share = 0) => {
    const made = h("td", { "data-side": SIDES[side] }, short(weight));
    made.classList.toggle("dygetviz-muted", !weight);
    made.style.setProperty("--dv-share", `${100 * share}%`);
    return made;
  };
  const rows = finding.partners.map(([node, name, ...weights]) => {
    const cells = weights.map((weight, side) =>
      cell(weight, side, Math.abs(weight) / heaviest[side] || 0),
    );
    const row = h("tr", {}, h("th", { scope: "row", title: name }, name), ...cells);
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
  const corner = h("th", { scope: "col", class: "dygetviz-muted" }, "Weight with");
  return h(
    "table",
    { "aria-label": "Partners" },
    h("thead", {}, h("tr", {}, corner, ...columns)),
    h("tbody", {}, ...rows, count > 0 && others),
  );
}
