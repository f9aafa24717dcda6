/** The groups of all snapshots, and what the shared state makes of them. */

import { computed, signal } from "@preact/signals-core";
import { MISSING, PLAIN, parseColor, type Rgb, textOf, valuesOf } from "../../channels.ts";
import { sameNumbers, search } from "../../numbers.ts";
import type { SelectMode, State } from "../../state.ts";

type Numbers = Int32Array;

const PURE = 0.75;

/** Made by `widget/views/chronoblox.py`. Groups are in order of time. */
export interface Data {
  /** The first group of each snapshot. */
  starts: Numbers;
  positions: Float32Array;
  reach: number[];
  memberStarts: Numbers;
  /** Ascending within a group. */
  members: Numbers;
  lineages: Numbers;
  /** A group's place in its alluvial column. */
  order: Numbers;
  labels: string[] | null;
  /** Pairs of groups. */
  links: Numbers;
  edges: { starts: Numbers; ends: Numbers; strengths: Float32Array; totals: Numbers };
  events: { snapshots: Numbers; kinds: Numbers; groups: Numbers };
  palette: string[];
}

export class Groups {
  readonly count: number;
  readonly snapshots: Int32Array;
  /** The number of members in the snapshot that has most. */
  readonly mostMembers: number;
  /** A group, or -1. */
  readonly hover = signal(-1);
  readonly byLineage = signal(false);
  private readonly names: string[] = [];
  private readonly clicked = signal<{ group: number; selection: Int32Array } | null>(null);

  /** The group that was clicked, for as long as the selection stays the one it made; or -1. */
  readonly picked = computed(() => {
    const clicked = this.clicked.value;
    return clicked && sameNumbers(clicked.selection, this.state.selection.value)
      ? clicked.group
      : -1;
  });

  /** The lineage to show, or -1. */
  readonly lineage = computed(() => this.data.lineages[this.picked.value] ?? -1);

  /** For each group, the member that stands for it: of the commonest category, or the median. */
  readonly typical = computed(() => {
    const channel = this.state.colorChannel.value;
    if (!channel) return null;
    const value = valuesOf(channel, this.state.scene.names.length);
    return this.snapshots.map((snapshot, group) => {
      const members = this.members(group);
      const values = Float64Array.from(members, (node) => value(node, snapshot));
      const known = values.filter((v) => (channel.categories ? v >= 0 : !Number.isNaN(v))).sort();
      const chosen = channel.categories ? commonest(known) : known[known.length >> 1];
      return members[Math.max(values.indexOf(chosen), 0)];
    });
  });

  readonly colors = computed<ArrayLike<Rgb>>(() => {
    if (this.byLineage.value) return this.lineageColors();
    const [typical, colorOf] = [this.typical.value, this.state.colorOf.value];
    return this.snapshots.map((at, group) => (typical ? colorOf(typical[group], at) : PLAIN));
  });

  /** Whether a node stands out: the legend shows it, and it is selected if any node is. */
  readonly isLit = computed(() => {
    const { shown, selection, selected } = this.state;
    const [isShown, mask] = [shown.value, selection.value.length ? selected.value : null];
    return (node: number, snapshot: number) => (!mask || !!mask[node]) && isShown(node, snapshot);
  });

  /** The share of each group that is lit; null when everyone is. */
  readonly litShares = computed(() => {
    if (!this.state.selection.value.length && !this.state.hidden.value.size) return null;
    const isLit = this.isLit.value;
    return Float32Array.from(this.snapshots, (snapshot, group) => {
      let lit = 0;
      for (const node of this.members(group)) lit += +isLit(node, snapshot);
      return lit / this.size(group);
    });
  });

  /** The hovered group, and those that hold the node that is hovered in another view. */
  readonly ringed = computed(() => {
    const [node, { members, memberStarts }] = [this.state.hover.value, this.data];
    const found = this.hover.value < 0 ? [] : [this.hover.value];
    for (let group = 0; node >= 0 && group < this.count; group++) {
      if (search(members, node, memberStarts[group], memberStarts[group + 1]) >= 0) {
        found.push(group);
      }
    }
    return found;
  });

  constructor(
    readonly data: Data,
    readonly state: State,
  ) {
    const { starts, memberStarts } = data;
    this.count = data.lineages.length;
    this.snapshots = new Int32Array(this.count);
    this.mostMembers = 0;
    for (let at = 0; at <= state.lastSnapshot; at++) {
      this.snapshots.fill(at, starts[at], starts[at + 1]);
      const members = memberStarts[starts[at + 1]] - memberStarts[starts[at]];
      this.mostMembers = Math.max(this.mostMembers, members);
    }
    state.watch(() => {
      this.byLineage.value = !state.color.value;
    });
  }

  members(group: number): Numbers {
    const { members, memberStarts } = this.data;
    return members.subarray(memberStarts[group], memberStarts[group + 1]);
  }

  size(group: number): number {
    return this.data.memberStarts[group + 1] - this.data.memberStarts[group];
  }

  /** A snapshot's groups, in alluvial order. */
  of(snapshot: number): number[] {
    const { starts, order } = this.data;
    const found = new Array<number>(starts[snapshot + 1] - starts[snapshot]);
    for (let group = starts[snapshot]; group < starts[snapshot + 1]; group++) {
      found[order[group]] = group;
    }
    return found;
  }

  /** The commonest or median value of the colour attribute, as text; empty if there is none. */
  typicalText(group: number): string {
    const [channel, typical] = [this.state.colorChannel.value, this.typical.value];
    if (!channel || !typical) return "";
    const value = valuesOf(channel, this.state.scene.names.length);
    return textOf(channel, value(typical[group], this.snapshots[group]));
  }

  name(group: number): string {
    this.names[group] ??=
      this.data.labels?.[group] ?? this.state.prominence.nameOf(this.members(group));
    return this.names[group];
  }

  /** The category that nearly all members have, if the user gave one; or else the name. */
  caption(group: number): string {
    const { colorChannel, categoryOf } = this.state;
    const [channel, typical] = [colorChannel.value, this.typical.value];
    if (this.data.labels || !channel?.categories || channel.note || !typical)
      return this.name(group);
    const category = (node: number) => categoryOf.value(node, this.snapshots[group]);
    const code = category(typical[group]);
    const alike = this.members(group).filter((node) => category(node) === code).length;
    return (alike >= PURE * this.size(group) && channel.categories[code]) || this.name(group);
  }

  /** Select the members of `groups` that the legend shows. */
  select(groups: number[], mode: SelectMode): void {
    const shown = this.state.shown.value;
    const nodes = groups.flatMap((group) =>
      [...this.members(group)].filter((node) => shown(node, this.snapshots[group])),
    );
    this.clicked.value = null;
    this.state.select(nodes, mode);
  }

  /** Go to a group, show its lineage, and select the members of `chosen`. -1 is the background. */
  pick(group: number, mode: SelectMode = "replace", chosen = group < 0 ? [] : [group]): void {
    this.select(chosen, mode);
    if (group < 0 || mode === "subtract") return;
    this.state.goTo(this.snapshots[group]);
    this.clicked.value = { group, selection: this.state.selection.value };
  }

  /** The palette goes round, largest lineage first. A group with no link is grey. */
  private lineageColors(): Int32Array {
    const { lineages, palette, links } = this.data;
    const weights = new Map<number, number>();
    for (const group of links) {
      weights.set(lineages[group], (weights.get(lineages[group]) ?? 0) + this.size(group));
    }
    const ranked = [...weights].sort((a, b) => b[1] - a[1]);
    const colors = new Map(ranked.map(([id], i) => [id, parseColor(palette[i % palette.length])]));
    return Int32Array.from(lineages, (id) => colors.get(id) ?? (links.length ? MISSING : PLAIN));
  }
}

function commonest(sorted: Float64Array): number {
  let [best, longest] = [0, 0];
  for (let i = 0, first = 0; i < sorted.length; i++) {
    if (sorted[i] !== sorted[first]) first = i;
    if (i - first > longest) [best, longest] = [i, i - first];
  }
  return sorted[best];
}
