/** Finding nodes by name. */

import { fill, h } from "../dom.ts";
import { clickMode, type State } from "../state.ts";

const MOST_MATCHES = 8;

/** Without case or accents. */
const plain = (text: string): string => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Whole matches first, then those that start with the query, then those that contain it. */
export function matches(lists: string[][], query: string): number[] {
  const wanted = plain(query.trim());
  const tiers: number[][] = [[], [], []];
  for (const texts of wanted ? lists : []) {
    texts.forEach((text, node) => {
      const at = text.indexOf(wanted);
      if (at >= 0) tiers[at ? 2 : text === wanted ? 0 : 1].push(node);
    });
  }
  return [...new Set(tiers.flatMap((tier) => tier.slice(0, MOST_MATCHES)))].slice(0, MOST_MATCHES);
}

export function searchBox(state: State): HTMLElement {
  const { names, ids } = state.scene;
  const id = `dygetviz-${Math.random().toString(36).slice(2)}`;
  const input = h("input", {
    type: "search",
    placeholder: "Find a node",
    role: "combobox",
    autocomplete: "off",
    "aria-label": "Find a node",
    "aria-controls": id,
  });
  const list = h("div", { id, role: "listbox", "aria-label": "Matching nodes" });
  let searchable: string[][] | undefined;
  let [found, active] = [[] as number[], 0];

  function show(): void {
    const options = found.map((node, i) => {
      const option = h(
        "div",
        { id: id + i, role: "option", "aria-selected": `${i === active}` },
        names[node],
      );
      option.addEventListener("pointerdown", (event) => choose(node, event));
      return option;
    });
    fill(list, ...options, !found.length && h("div", {}, "No node has that name."));
    list.hidden = !input.value.trim();
    input.ariaExpanded = `${!list.hidden}`;
    input.setAttribute("aria-activedescendant", found.length ? id + active : "");
    state.hover.value = found[active] ?? -1;
  }

  function update(query: string): void {
    input.value = query;
    if (query) searchable ??= [names, ids ?? []].map((texts) => texts.map(plain));
    [found, active] = [matches(searchable ?? [], query), 0];
    show();
  }

  /** Hand the keys back to the widget, so that Space plays. */
  function leave(): void {
    update("");
    input.closest<HTMLElement>(".dygetviz")?.focus({ preventScroll: true });
  }

  function choose(node: number, event: MouseEvent | KeyboardEvent): void {
    event.preventDefault();
    state.seek([node], clickMode(event));
    leave();
  }

  input.addEventListener("input", () => update(input.value));
  input.addEventListener("blur", () => update(""));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: found.length - 1 }[event.key];
    if (event.key === "Escape") leave();
    else if (event.key === "Enter" && found.length) choose(found[active], event);
    else if (step !== undefined && found.length) {
      event.preventDefault();
      active = (active + step) % found.length;
      show();
    }
  });
  show();
  return h("div", { class: "dygetviz-search" }, input, list);
}
