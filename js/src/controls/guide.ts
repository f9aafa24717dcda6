/** "How to read this": what each mark on screen means. */

import { fill, h } from "../dom.ts";
import type { State } from "../state.ts";
import type { Explained, View } from "../view.ts";

const FINDINGS: Explained[] = [
  ["Finding", "A change in the real ties that stands out from chance. Click one to see it."],
  [
    "Bar",
    "On the timeline: nodes change there, and the taller the bar, the more. " +
      "A diamond is a turning point of many nodes together.",
  ],
];
const VECTOR_FINDINGS: Explained[] = [
  ["Finding", "A move of a node's vector that stands out from chance. Click one to see it."],
  ["Bar", "On the timeline: nodes move there, and the taller the bar, the more."],
];
const COMMUNITIES =
  "Communities that were computed from the ties of all times. " +
  "Each is named after its busiest members.";
const MOVERS: Explained = ["Bar", "On the timeline: how much the vectors change, on average."];
const SKIPPED: Explained = ["Break", "In the timeline: a stretch without data, such as a night."];
const SCORES: Explained[] = [
  [
    "Jaccard",
    "How far a node's n nearest in the embedding are those of the snapshot before: " +
      "1 is all the same, 0 is all new.",
  ],
  ["RBO", "Rank-biased overlap. Like Jaccard, but the very nearest count most."],
];

export function guide(state: State, views: View<unknown>[]): HTMLElement {
  const { findings, movers, hasEmbeddings, skipped } = state.scene;
  const told = findings?.tested === "graph" ? FINDINGS : VECTOR_FINDINGS;
  const element = h("div", { class: "dygetviz-guide" });
  state.watch(() => {
    const [color, size] = [state.colorChannel.value, state.sizeChannel.value];
    const entries: (Explained | false | null)[] = [
      ...new Set(views.flatMap((view) => view.guide)),
      color && ["Colour", color.categories && color.note ? COMMUNITIES : `By ${color.name}.`],
      size && ["Size", `Larger for more ${size.name}${size.note && `: ${size.note}`}.`],
      ...(findings ? told : [movers && MOVERS]),
      skipped.length > 0 && SKIPPED,
      ...(hasEmbeddings ? SCORES : []),
    ];
    const rows = entries.map((entry) =>
      entry ? [h("strong", {}, entry[0]), h("span", {}, entry[1])] : [],
    );
    fill(element, ...rows.flat());
  });
  return element;
}
