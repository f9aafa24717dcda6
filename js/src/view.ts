/** What a folder under `views/` default-exports from its `index.ts`, and what it is given. */

import type { Tooltip } from "./controls/tooltip.ts";
import type { State } from "./state.ts";

export interface ViewContext {
  state: State;
  /** The view's own area, a positioned flex row. */
  body: HTMLElement;
  /** The strip beside its title, for its buttons and menus. */
  tools: HTMLElement;
  tooltip: Tooltip;
  /** Calls `answer` on the view's Python half. Rejects when `state.live` is false for good. */
  ask<T>(question: object): Promise<T>;
}

export type Explained = [term: string, meaning: string];

export interface View<Data> {
  /** Whether it gets more of the room than a view beside it. */
  wide?: boolean;
  /** Its part of "How to read this". */
  guide: Explained[];
  /** `data` is the Python half's payload, with arrays as flat typed arrays. */
  mount(data: Data, context: ViewContext): void;
}
