/** Who is selected, and what sets them apart: attributes, main partners and findings. */

import { type ReadonlySignal, signal } from "@preact/signals-core";
import { contrasts } from "../contrast.ts";
import { fill, h } from "../dom.ts";
import { grouped, percent, short } from "../numbers.ts";
import type { State } from "../state.ts";
import { companyOf, lacksSome } from "../ties.ts";
import { tiesOrReason } from "./partner-list.ts";
import { aside, button, nodeButton } from "./widgets.ts";

const [FIRST_MEMBERS, MORE_MEMBERS] = [12, 200];
const [MOST_CONTRASTS, MOST_PARTNERS, MOST_FINDINGS] = [3, 3, 3];

type Parts = (Node | string)[];

/** The parts that go above the charts, and the one that goes under them. */
export function selectionSummary(state: State, nodes: ReadonlySignal<Int32Array>) {
  const { attributes, graph, findings } = state.scene;
  const room = signal(FIRST_MEMBERS);
  state.watch(() => {
    if (nodes.value) room.value = FIRST_MEMBERS;
  });
  const part = (title: string, fewest: number, content: () => Parts) => {
    const element = h("div", { role: "region", class: "dygetviz-summary", "aria-label": title });
    state.watch(() => {
      const parts = nodes.value.length >= fewest ? content() : [];
      element.hidden = !parts.length;
      fill(element, h("div", { class: "dygetviz-title" }, title), ...parts);
    });
    return element;
  };
  const more = () => (room.value += MORE_MEMBERS);
  const above = [
    part("Members", 2, () => members(state, nodes.value, room.value, more)),
    attributes.length > 0 && part("What sets them apart", 2, () => differences(state)),
    graph && part("Main partners", 2, () => company(state)),
  ];
  const about = () => findingsAbout(state, nodes.value.length > 1);
  return { above, below: findings && part("In the findings", 1, about) };
}

/** No line starts with a comma. */
const withCommas = (items: Parts[]): Parts =>
  items.flatMap((item, i) => [
    h("span", { class: "dygetviz-item" }, ...item, i + 1 < items.length && ","),
    " ",
  ]);

function members(state: State, nodes: Int32Array, room: number, more: () => void): Parts {
  const shown = state.prominence.leaders(nodes, room);
  const names = withCommas(shown.map((node) => [nodeButton(state, node, state.scene.names[node])]));
  if (nodes.length <= room) return names;
  const rest = button(`${grouped(nodes.length - room)} more`, more);
  rest.className = "dygetviz-link";
  return [...names, "and ", rest];
}

function differences({ scene, selected, snapshot }: State): Parts {
  const changes = scene.attributes.some(({ changing }) => changing);
  const found = contrasts(scene.attributes, selected.value, changes ? snapshot.value : 0);
  if (!found.length) return [aside("No attribute clearly differs from the rest.")];
  return found
    .slice(0, MOST_CONTRASTS)
    .map(({ attribute, value, comparison }) =>
      h("div", {}, `${attribute}: `, h("strong", {}, value), " ", aside(comparison)),
    );
}

function company(state: State): Parts {
  const [ties, { names }] = [tiesOrReason(state), state.scene];
  if (typeof ties === "string") return [aside(ties)];
  const { inside, outside } = companyOf(ties, state.selected.value);
  if (Number.isNaN(inside)) return [aside("They have no ties.")];
  const partners = outside.slice(0, MOST_PARTNERS).map(([node, weight]) => {
    const name = nodeButton(state, node, names[node] ?? ties.undrawn[node - names.length]);
    return [name, aside(`\u00a0(${short(weight)})`)];
  });
  const basis = lacksSome(ties, state.selection.value)
    ? "Of the heaviest ties only"
    : "Over all time";
  return [
    `${basis}, ${percent(inside)} of their weight is among themselves.`,
    ...(partners.length ? [" Outside: ", ...withCommas(partners)] : []),
  ];
}

function findingsAbout(state: State, saysNone: boolean): Parts {
  const selected = state.selected.value;
  const { listed = [], totals = [] } = state.scene.findings ?? {};
  const own = listed.filter(
    (finding) =>
      finding.kind !== "turning point" && finding.subjects.some(([node]) => selected[node]),
  );
  const isCut = totals.reduce((sum, [, count]) => sum + count, 0) > listed.length;
  const among = isCut ? " among those listed" : "";
  if (!own.length) return saysNone ? [aside(`None is about one of them${among}.`)] : [];
  const rows = own.slice(0, MOST_FINDINGS).map((finding) => {
    const row = button(finding.text, () => state.open(finding));
    row.className = "dygetviz-sentence";
    return row;
  });
  const rest = own.length - rows.length;
  return rest ? [...rows, aside(`And ${grouped(rest)} more${among}.`)] : rows;
}
