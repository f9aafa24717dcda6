/** The one state that every view and control shares. Nodes and snapshots are positions. */

import { batch, computed, effect, signal } from "@preact/signals-core";
import { type Answer, Covered } from "./answers.ts";
import { type Channel, colorsOf, type Lookup, sizesOf, valuesOf } from "./channels.ts";
import { type Finding, nodesOf } from "./findings.ts";
import { Prominence } from "./names.ts";
import { clamp, sameNumbers } from "./numbers.ts";
import type { Scene } from "./scene.ts";
import type { Stop } from "./stop.ts";
import { LIGHT } from "./theme.ts";

export type SelectMode = "replace" | "add" | "subtract" | "toggle";

/** First and last snapshot. */
export type Span = [number, number];

/** Something that happened on the way into a snapshot, to mark on the timeline. */
export interface Mark {
  snapshot: number;
  label: string;
  color: string;
}

export class State {
  /** A fractional snapshot position. */
  readonly time = signal(0);
  readonly playing = signal(false);
  readonly speed = signal(1);
  readonly loop = signal(true);
  /** Ascending. */
  readonly selection = signal<Int32Array>(new Int32Array());
  readonly highlight = signal<number[]>([]);
  /** The finding that is open. It closes when other nodes are selected. */
  readonly finding = signal<Finding | null>(null);
  /** A node, or -1. */
  readonly hover = signal(-1);
  readonly color = signal<string | null>(null);
  readonly size = signal<string | null>(null);
  /** Categories of the colour channel that the legend has filtered out. */
  readonly hidden = signal<ReadonlySet<number>>(new Set());
  /** Whether the selection's ties are drawn. */
  readonly edgesShown = signal(false);
  readonly n = signal(10);
  readonly p = signal(0.9);
  /** Stretches of time picked in one view for others to show; none means the current snapshot. */
  readonly spans = signal<Span[]>([]);
  readonly marks = signal<Mark[]>([]);
  /** Nodes that were chosen outside a plot, which plots bring into view. */
  readonly sought = signal<ArrayLike<number>>([]);
  readonly title = signal<string | null>(null);
  /** The user's own tour. */
  readonly ownStops = signal<Stop[]>([]);
  /** How much larger than in a notebook everything is drawn. */
  readonly scale = signal(1);
  readonly theme = signal(LIGHT);
  /** Whether a kernel can answer. */
  readonly live = signal(false);
  /** How many downloads are being made, for which even views out of sight are drawn. */
  readonly captures = signal(0);
  readonly error = signal("");
  readonly metricChannels = signal<Channel[]>([]);
  readonly answer = signal<Answer | null>(null);
  /** Who is drawn nearest to a node; set by the first view that lays out the embeddings. */
  readonly screenNeighbors = signal<
    ((node: number, snapshot: number, k: number) => number[]) | null
  >(null);

  /** The nearest whole snapshot. */
  readonly snapshot = computed(() => Math.round(this.time.value));
  /** 1 for each selected node, else 0. */
  readonly selected = computed(() => {
    const mask = new Uint8Array(this.scene.names.length);
    for (const node of this.selection.value) mask[node] = 1;
    return mask;
  });
  readonly colorChannel = computed(() => this.channel(this.color.value));
  readonly sizeChannel = computed(() => this.channel(this.size.value));
  readonly colorOf = computed(() => colorsOf(this.colorChannel.value, this.scene.names.length));
  readonly sizeOf = computed(() => sizesOf(this.sizeChannel.value, this.scene.names.length));
  /** A node's category in the colour channel; -1 if it has none. */
  readonly categoryOf = computed<Lookup<number>>(() => {
    const channel = this.colorChannel.value;
    return channel?.categories ? valuesOf(channel, this.scene.names.length) : () => -1;
  });
  /** False for nodes that the legend has filtered out. */
  readonly shown = computed<Lookup<boolean>>(() => {
    const hidden = this.hidden.value;
    if (!hidden.size) return () => true;
    const category = this.categoryOf.value;
    return (node, snapshot) => !hidden.has(category(node, snapshot));
  });
  /**
   * What is known of the current selection. Values are looked up by node, n and p, so an answer
   * that arrives late can only fill in nodes that are still selected.
   */
  readonly covered = computed(() => {
    const answer = this.answer.value;
    if (!answer || answer.n !== this.n.value || answer.p !== this.p.value) return null;
    const covered = new Covered(answer, this.selection.value, this.scene.times.length);
    return covered.nodes.length ? covered : null;
  });

  readonly prominence: Prominence;

  /** `alive` aborts when the widget leaves the page. */
  constructor(
    readonly scene: Scene,
    readonly alive: AbortSignal,
  ) {
    this.prominence = new Prominence(scene);
    this.watch(() => {
      const finding = this.finding.value;
      if (finding && !sameNumbers(nodesOf(finding), this.selection.value))
        this.finding.value = null;
    });
  }

  get lastSnapshot(): number {
    return this.scene.times.length - 1;
  }

  /** Run `task` now, and again when a signal that it read changes, while the widget lives. */
  watch(task: () => void): void {
    this.onClose(effect(() => void task()));
  }

  onClose(cleanUp: () => void): void {
    if (this.alive.aborted) cleanUp();
    else this.alive.addEventListener("abort", cleanUp);
  }

  /** Pause at `time`. */
  goTo(time: number): void {
    batch(() => {
      this.playing.value = false;
      this.time.value = clamp(time, 0, this.lastSnapshot);
    });
  }

  select(nodes: Iterable<number>, mode: SelectMode = "replace"): void {
    const before = this.selected.peek();
    const mask = mode === "replace" ? new Uint8Array(before.length) : before.slice();
    for (const node of nodes) {
      mask[node] = mode === "subtract" || (mode === "toggle" && before[node]) ? 0 : 1;
    }
    const chosen = new Int32Array(mask.length);
    let count = 0;
    for (let node = 0; node < mask.length; node++) if (mask[node]) chosen[count++] = node;
    this.selection.value = chosen.slice(0, count);
  }

  /** Select nodes that may be out of view. */
  seek(nodes: number[], mode: SelectMode = "replace"): void {
    batch(() => {
      this.select(nodes, mode);
      this.sought.value = this.selection.value;
    });
  }

  /** Go to a finding's time, and select the nodes that it is about. */
  open(finding: Finding): void {
    batch(() => {
      this.seek(nodesOf(finding));
      this.goTo(finding.time);
      this.finding.value = finding;
    });
  }

  private channel(name: string | null): Channel | null {
    const named = (channel: Channel) => channel.name === name;
    return this.scene.attributes.find(named) ?? this.metricChannels.value.find(named) ?? null;
  }
}

/** What the modifier keys ask of a brush: Alt subtracts, Ctrl or Cmd adds. */
export function brushMode(event: MouseEvent | KeyboardEvent): SelectMode {
  if (event.altKey) return "subtract";
  return event.ctrlKey || event.metaKey ? "add" : "replace";
}

/** As `brushMode`, for a click, where Shift adds too. */
export function clickMode(event: MouseEvent | KeyboardEvent): SelectMode {
  return event.shiftKey && !event.altKey ? "add" : brushMode(event);
}
