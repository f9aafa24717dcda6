/** Groups through time: the chronophotograph, and the alluvial chart beside it. */

import { computed, type Signal, signal } from "@preact/signals-core";
import { Gestures } from "../../canvas/gestures.ts";
import { Surface } from "../../canvas/surface.ts";
import { css } from "../../channels.ts";
import { button, checkbox, menu, note } from "../../controls/widgets.ts";
import { clamp, counted, short } from "../../numbers.ts";
import { when } from "../../scene.ts";
import { clickMode } from "../../state.ts";
import type { View, ViewContext } from "../../view.ts";
import { Alluvial } from "./alluvial.ts";
import { eventMarks, eventMenu, eventNames } from "./events.ts";
import { type Data, Groups } from "./groups.ts";
import { Photograph } from "./photograph.ts";
import "./style.css";

const KEYS = "Up and down arrows pick a group; left and right move through time.";

function mount(data: Data, { state, body, tools, tooltip }: ViewContext): void {
  const groups = new Groups(data, state);
  const [photograph, alluvial] = [new Photograph(groups), new Alluvial(groups)];
  const showAlluvial = signal(true);

  const attach = (chart: Photograph | Alluvial, label: string) => {
    const surface = new Surface(state, `${label}. ${KEYS}`, (frame) => {
      chart.draw(frame);
      gestures.draw(frame);
    });
    const gestures: Gestures = new Gestures(state, surface, chart.camera, {
      hover: (point, event) => {
        const group = point ? chart.find(point) : -1;
        groups.hover.value = group;
        if (group < 0) tooltip.hide();
        else {
          const color = css(groups.colors.value[group]);
          tooltip.show(event, groups.name(group), describe(groups, group), color);
        }
      },
      click: (point, event) => groups.pick(chart.find(point), clickMode(event)),
      brush: (region, mode) => groups.select(chart.inside(region), mode),
    });
    surface.canvas.addEventListener("keydown", (event) => step(groups, event));
    body.append(surface.element);
    return { element: surface.element, gestures };
  };
  const left = attach(photograph, `${counted(groups.count, "group")}, placed by their similarity`);
  const right = attach(alluvial, "Alluvial chart of the groups");
  state.watch(() => {
    right.element.hidden = !showAlluvial.value;
  });
  const status = computed(() => caption(groups, photograph.layers.Edges.value));
  left.element.append(note(state, status));
  body.classList.add("dygetviz-chronoblox-body");

  const layers: Record<string, Signal<boolean>> = {
    ...photograph.layers,
    "Colour by lineage": groups.byLineage,
    "Alluvial chart": showAlluvial,
    ...alluvial.layers,
  };
  const buttons = left.gestures.buttons();
  buttons[buttons.length - 1].addEventListener("click", () => alluvial.camera.reset());
  const boxes = Object.entries(layers).map(([label, on]) => checkbox(state, label, on));
  const whole = button("Select the lineage", () => {
    const lineage = groups.lineage.value;
    const kin = [...data.lineages.keys()].filter((group) => data.lineages[group] === lineage);
    groups.pick(groups.picked.value, "replace", kin);
  });
  state.watch(() => {
    whole.hidden = groups.lineage.value < 0;
  });
  tools.append(whole, ...buttons, eventMenu(groups), menu(state, "Layers", ...boxes));
  state.marks.value = [...state.marks.peek(), ...eventMarks(groups)];
}

/** Up and down pick the neighbour in the alluvial column. */
function step(groups: Groups, event: KeyboardEvent): void {
  const direction = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!direction || event.shiftKey) return;
  event.preventDefault();
  const column = groups.of(groups.state.snapshot.value);
  const next = clamp(column.indexOf(groups.picked.value) + direction, 0, column.length - 1);
  groups.pick(column[next] ?? -1);
}

function describe(groups: Groups, group: number): [string, string][] {
  const { scene, colorChannel, categoryOf, selection, selected } = groups.state;
  const [members, at] = [groups.members(group), groups.snapshots[group]];
  const [channel, typical] = [colorChannel.value, groups.typical.value];
  const rows: [string, string][] = [
    ["when", when(scene, at)],
    ["members", short(members.length)],
    ["lineage", `${groups.data.lineages[group]}`],
  ];
  if (channel && typical) {
    const category = categoryOf.value;
    const alike = members.filter((node) => category(node, at) === category(typical[group], at));
    const how = channel.categories
      ? `${Math.round((100 * alike.length) / members.length)}%`
      : "median";
    rows.push([channel.name, `${groups.typicalText(group)} (${how})`]);
  }
  if (selection.value.length) {
    rows.push(["selected", short(members.filter((node) => selected.value[node]).length)]);
  }
  const events = eventNames(groups, group);
  return events ? [...rows, ["events", events]] : rows;
}

function caption(groups: Groups, showsEdges: boolean): string {
  const { data, state, picked, lineage, litShares } = groups;
  const snapshot = state.snapshot.value;
  const current = groups.of(snapshot);
  let text = counted(current.length, "group");
  if (picked.value >= 0) {
    const kin = data.lineages.filter((own) => own === lineage.value).length;
    const members = counted(groups.size(picked.value), "member");
    text = `${groups.name(picked.value)}: ${members}, in a lineage of ${counted(kin, "group")}`;
  } else if (state.selection.value.length) {
    const holding = current.filter((group) => litShares.value?.[group]).length;
    text = `The selection is in ${short(holding)} of ${text}`;
  }
  const { starts, totals } = data.edges;
  const drawn = starts[snapshot + 1] - starts[snapshot];
  const cut = showsEdges && drawn < totals[snapshot];
  return cut ? `${text}; the heaviest ${short(drawn)} of ${short(totals[snapshot])} edges` : text;
}

export default {
  wide: true,
  guide: [
    [
      "Circle",
      "A group of one snapshot, named after its busiest members, with an area in step with their number. Groups with similar members sit close together, and pale ones are of other times.",
    ],
    ["Stream", "Members that pass from one snapshot's group to the next."],
  ],
  mount,
} satisfies View<Data>;
