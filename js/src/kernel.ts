/** Keeping the shared state in step with the widget's traits. */

import type { Signal } from "@preact/signals-core";
import { decode } from "./codec.ts";
import { sameNumbers } from "./numbers.ts";
import type { State } from "./state.ts";

type Listener = (...args: never[]) => void;

/** The part of anywidget's model that is used here. A saved page supplies its own. */
export interface Model {
  get(name: string): unknown;
  set(name: string, value: unknown): void;
  save_changes(): void;
  on(event: string, listener: Listener): void;
  off(event: string, listener: Listener): void;
  send(content: unknown): void;
}

/** The least time between two messages, so that scrubbing and playing do not flood the kernel. */
const SYNC_MS = 120;
/** How long silence is borne. A kernel that has replied before is more likely busy than gone. */
const [FIRST_PING_MS, LATER_PING_MS] = [4000, 30000];
/** Traits whose change Python may have to answer. */
const QUESTIONS = ["_selected", "n", "p", "color", "size"];

export class Kernel {
  private readonly outbox = new Map<string, unknown>();
  private timer: number | undefined;
  private lastSent = Number.NEGATIVE_INFINITY;
  private writing = false;
  private patience = FIRST_PING_MS;
  private readonly waiting = new Map<string, (reply: Reply) => void>();

  constructor(
    private readonly model: Model,
    private readonly state: State,
  ) {}

  /** Resolves once the state holds every trait. */
  async connect(): Promise<void> {
    const { state } = this;
    for (const name of ["time", "playing", "n", "p", "color", "size"] as const) {
      this.share<unknown>(name, state[name]);
    }
    this.share("_highlighted", state.highlight);
    this.share("_edges_shown", state.edgesShown);
    this.share("_error", state.error);
    this.share(
      "_selected",
      state.selection,
      (nodes) => Int32Array.from(nodes as number[]),
      (nodes) => Array.from(nodes),
    );
    this.listen("msg:custom", (reply: Reply) => this.waiting.get(reply.id)?.(reply));
    state.onClose(() => clearTimeout(this.timer));
    state.live.value = !this.model.get("_frozen");
    this.ping();
    await Promise.all([
      this.receive("title", state.title),
      this.receive("_tour", state.ownStops),
      this.receive("_answer", state.answer),
      this.receive("_metric_channels", state.metricChannels),
    ]);
  }

  /** Put a question to the Python half of the `view`-th view. */
  async ask<T>(view: number | null, question: object): Promise<T> {
    if (this.model.get("_frozen")) throw new Error("This needs a running kernel.");
    const id = Math.random().toString(36).slice(2);
    const reply = await new Promise<Reply>((resolve) => {
      this.waiting.set(id, resolve);
      this.model.send({ id, view, question });
    });
    this.waiting.delete(id);
    if (reply.error) throw new Error(reply.error);
    return decode<T>(reply.answer);
  }

  /** A widget looks live after a restart, or in a reopened notebook; only a reply proves it. */
  private ping(): void {
    if (this.model.get("_frozen")) return;
    const { live } = this.state;
    const settle = (answered: boolean) => {
      clearTimeout(silence);
      live.value = answered;
      if (answered) this.patience = LATER_PING_MS;
    };
    const silence = setTimeout(settle, this.patience, false);
    this.ask(null, {}).then(
      () => settle(true),
      () => settle(false),
    );
  }

  private listen(event: string, listener: Listener): void {
    this.model.on(event, listener);
    this.state.onClose(() => this.model.off(event, listener));
  }

  /** Two ways. */
  private share<T>(
    name: string,
    target: Signal<T>,
    fromTrait = (value: unknown) => value as T,
    toTrait = (value: T): unknown => value,
  ): void {
    const read = () => {
      if (this.writing) return;
      this.outbox.delete(name);
      target.value = fromTrait(this.model.get(name));
    };
    read();
    this.listen(`change:${name}`, read);
    this.state.watch(() => {
      const [value, known] = [toTrait(target.value), this.model.get(name)];
      const same = Array.isArray(value) ? sameNumbers(value, known as number[]) : value === known;
      if (same) this.outbox.delete(name);
      else this.post(name, value);
    });
  }

  /** From Python only, decoded. */
  private receive<T>(name: string, target: Signal<T>): Promise<void> {
    let latest = 0;
    const read = async () => {
      const turn = ++latest;
      const value = await decode<T>(this.model.get(name));
      if (turn === latest) target.value = value;
    };
    this.listen(`change:${name}`, read);
    return read();
  }

  private post(name: string, value: unknown): void {
    this.outbox.set(name, value);
    const playbackOnly = name === "time" && this.state.playing.peek();
    if (!playbackOnly) clearTimeout(this.timer);
    else if (this.timer !== undefined) return;
    const wait = this.lastSent + (playbackOnly ? 4 : 1) * SYNC_MS - performance.now();
    // A timer would run after the next frame, and the kernel can work while that is drawn.
    if (wait <= 0) queueMicrotask(() => this.flush());
    else this.timer = setTimeout(() => this.flush(), wait);
  }

  private flush(): void {
    this.timer = undefined;
    this.lastSent = performance.now();
    if (!this.outbox.size) return;
    // Ahead of the question, so that the reply does not wait for its answer.
    if (QUESTIONS.some((name) => this.outbox.has(name))) this.ping();
    this.writing = true;
    try {
      for (const [name, value] of this.outbox) this.model.set(name, value);
      this.model.save_changes();
    } catch {
      // Widget managers throw when there is no kernel to sync with.
      this.state.live.value = false;
    } finally {
      this.outbox.clear();
      this.writing = false;
    }
  }
}

interface Reply {
  id: string;
  answer?: unknown;
  error?: string;
}
