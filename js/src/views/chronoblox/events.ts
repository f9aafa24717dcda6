/** Births, deaths, splits and merges: as marks on the timeline, and as a table. */

import { css, parseColor } from "../../channels.ts";
import { button, menu } from "../../controls/widgets.ts";
import { fill, h, swatch } from "../../dom.ts";
import { counted } from "../../numbers.ts";
import { when } from "../../scene.ts";
import type { Mark } from "../../state.ts";
import type { Groups } from "./groups.ts";

const KINDS = [
  { name: "birth", color: "#009e73" },
  { name: "death", color: "#d55e00" },
  { name: "split", color: "#9b7aff" },
  { name: "merge", color: "#56b4e9" },
];
const MOST_ROWS = 40;

/** The events for which `column` of the table is `value`. */
function eventsWhere({ data }: Groups, column: "snapshots" | "groups", value: number) {
  const { kinds, groups, [column]: values } = data.events;
  const rows = [...values.keys()].filter((i) => values[i] === value);
  return rows.map((i) => ({ ...KINDS[kinds[i]], group: groups[i] }));
}

export const eventNames = (groups: Groups, group: number): string =>
  eventsWhere(groups, "groups", group)
    .map(({ name }) => name)
    .join(", ");

/** A mark for each kind in each snapshot, the stronger the more members it concerns. */
export function eventMarks(groups: Groups): Mark[] {
  const { events } = groups.data;
  const tally = new Map<number, [count: number, members: number]>();
  let most = 1;
  events.groups.forEach((group, i) => {
    const key = events.snapshots[i] * KINDS.length + events.kinds[i];
    const [count, members] = tally.get(key) ?? [0, 0];
    tally.set(key, [count + 1, members + groups.size(group)]);
    most = Math.max(most, members + groups.size(group));
  });
  return [...tally]
    .sort((a, b) => a[0] - b[0])
    .map(([key, [count, members]]) => {
      const { name, color } = KINDS[key % KINDS.length];
      return {
        snapshot: Math.floor(key / KINDS.length),
        label: `${counted(count, name)}, ${counted(members, "member")}`,
        color: css(parseColor(color), 0.25 + 0.75 * Math.sqrt(members / most)),
      };
    });
}

/** The events on the way into the current snapshot, largest first. */
export function eventMenu(groups: Groups): HTMLElement {
  const { state } = groups;
  const list = h("div", { class: "dygetviz-chronoblox-events" });
  const element = menu(state, "Events", list) as HTMLDetailsElement;
  const refresh = () => {
    const snapshot = state.snapshot.value;
    if (!element.open) return;
    const events = eventsWhere(groups, "snapshots", snapshot);
    events.sort((a, b) => groups.size(b.group) - groups.size(a.group));
    const rows = events.slice(0, MOST_ROWS).map(({ name, color, group }) => {
      const text = `${name}: ${groups.name(group)}, ${counted(groups.size(group), "member")}`;
      const row = button(text, () => {
        element.open = false;
        element.querySelector("summary")?.focus();
        groups.pick(group);
      });
      row.prepend(swatch(color));
      return row;
    });
    const cut = events.length > MOST_ROWS ? `; the largest ${MOST_ROWS}` : "";
    const heading = `${counted(events.length, "event")} ${when(state.scene, snapshot)}${cut}`;
    fill(list, h("span", { class: "dygetviz-muted" }, heading), ...rows);
  };
  element.addEventListener("toggle", refresh);
  state.watch(refresh);
  return element;
}
