/** The findings as sentences. The open one unfolds to show what is behind it. */

import { signal, untracked } from "@preact/signals-core";
import { fill, h, icon } from "../dom.ts";
import { evidence, type Finding, type Findings } from "../findings.ts";
import { clamp, counted, grouped } from "../numbers.ts";
import type { State } from "../state.ts";
import { findingDetail } from "./finding-detail.ts";
import { aside, button, choice, heading, pointsAt } from "./widgets.ts";

const PAGE = 20;
const KEY =
  "Most important first. Size 1 is a complete change; " +
  "q is the share of findings this strong that may be chance.";
const ICONS: Record<Finding["kind"], string> = {
  moved: "M2 8h12M10 4l4 4-4 4",
  surged: "M8 14V2M4 6l4-4 4 4",
  faded: "M8 2v12M4 10l4 4 4-4",
  "handed over": "M2 5h11l-3-3M14 11H3l3 3",
  "turning point": "M8 2l6 6-6 6-6-6z",
};

export function findingList(state: State, findings: Findings): HTMLElement {
  const { tested, listed, totals, verdict, notes } = findings;
  const scroller = h("div", { class: "dygetviz-scroll" });
  const section = (...head: Parameters<typeof heading>) =>
    h(
      "div",
      { role: "region", class: "dygetviz-findings", "aria-label": "Findings" },
      heading(...head),
      scroller,
    );
  if (!listed.length) {
    fill(
      scroller,
      h("div", { class: "dygetviz-aside" }, verdict),
      ...notes.map((note) => aside(note)),
    );
    return section("Findings");
  }

  const total = totals.reduce((sum, [, count]) => sum + count, 0);
  const kind = signal<Finding["kind"] | null>(null);
  const room = signal(PAGE);
  const list = h("div", { role: "list" });
  const rest = aside("");
  const more = button("", () => {
    const next = room.value;
    room.value += 5 * PAGE;
    list.children[next]?.querySelector("button")?.focus();
  });
  const caveats = notes.length ? `, and ${counted(notes.length, "caveat")}` : "";
  const summary = h("summary", { class: "dygetviz-muted" }, `What size and q mean${caveats}`);
  const key = h("details", {}, summary, ...[KEY, ...notes].map((text) => aside(text)));
  fill(scroller, key, list, rest, more);

  // Rows are kept, so that the focus stays where it is when the list grows.
  const rows = new Map<Finding, HTMLElement>();
  const rowOf = (finding: Finding) => rows.get(finding) ?? remember(finding, row(state, finding));
  const remember = (finding: Finding, made: HTMLElement) => {
    rows.set(finding, made);
    return made;
  };
  const matching = () => listed.filter((finding) => !kind.value || finding.kind === kind.value);

  state.watch(() => {
    const all = matching();
    const shown = all.slice(0, room.value);
    const count = totals.find(([name]) => name === kind.value)?.[1] ?? total;
    fill(list, ...shown.map(rowOf));
    more.hidden = shown.length === all.length;
    more.textContent = `Show more (${grouped(count - shown.length)} left)`;
    rest.hidden = !more.hidden || count === all.length;
    rest.textContent = `dv.changes(${tested}).to_frame() has the other ${grouped(count - all.length)}.`;
  });
  state.watch(() => {
    if (kind.value !== undefined) scroller.scrollTop = 0;
  });

  let unfolded: HTMLElement | undefined;
  state.watch(() => {
    const finding = state.finding.value;
    unfolded?.firstElementChild?.setAttribute("aria-expanded", "false");
    unfolded?.lastElementChild?.remove();
    unfolded = undefined;
    if (!finding) return;
    // A mark on the timeline can open one that is filtered out, or further down.
    untracked(() => {
      if (kind.value !== finding.kind) kind.value = null;
      room.value = Math.max(room.value, matching().indexOf(finding) + 1);
    });
    const item = rowOf(finding);
    item.firstElementChild?.setAttribute("aria-expanded", "true");
    item.append(findingDetail(state, finding));
    unfolded = item;
    // Once the list and the panel under it have settled. `scrollIntoView` would move the page too.
    queueMicrotask(() => {
      const lowest = item.offsetTop + item.offsetHeight + 1 - scroller.clientHeight;
      scroller.scrollTop = clamp(scroller.scrollTop, lowest, item.offsetTop);
    });
  });

  list.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const all = matching();
    const at = all.findIndex((finding) => rows.get(finding)?.contains(event.target as Node));
    const next = all[at + step];
    if (!next) return;
    state.open(next);
    rowOf(next).querySelector("button")?.focus({ preventScroll: true });
  });

  const kinds = totals.map(([name, count]): [Finding["kind"], string] => [
    name,
    `${name} (${grouped(count)})`,
  ]);
  const filter = kinds.length > 1 && choice(state, "Kind", kind, [[null, "all kinds"], ...kinds]);
  return section(counted(total, "finding"), filter);
}

function row(state: State, finding: Finding): HTMLElement {
  const { kind, text, size, q } = finding;
  const opener = button("", () =>
    state.finding.value === finding ? state.select([]) : state.open(finding),
  );
  const [node, name] = finding.kind === "turning point" ? [-1, ""] : finding.subjects[0];
  const subject = text.startsWith(name) ? name : "";
  opener.className = "dygetviz-finding";
  opener.dataset.kind = opener.title = kind;
  opener.ariaExpanded = "false";
  fill(
    opener,
    icon(ICONS[kind]),
    h("span", {}, h("strong", {}, subject), text.slice(subject.length)),
    h("small", { class: "dygetviz-muted" }, `size ${size.toFixed(2)} · ${evidence(q)}`),
  );
  pointsAt(state, opener, node);
  return h("div", { role: "listitem" }, opener);
}
