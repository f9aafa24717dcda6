import { css, textOf, valuesOf } from "../channels.ts";
import { fill, h, swatch } from "../dom.ts";
import { clamp } from "../numbers.ts";
import type { State } from "../state.ts";

const MOST_ROWS = 8;

/** A name and its value, or a line of text. */
export type Row = [string, string] | string;

/** The widget's one tooltip. */
export class Tooltip {
  private readonly element = h("div", { class: "dygetviz-tooltip", role: "tooltip", hidden: "" });

  constructor(
    private readonly root: HTMLElement,
    private readonly state: State,
  ) {
    root.append(this.element);
  }

  show(event: MouseEvent, title: string, rows: Row[] = [], color?: string): void {
    const { element, root } = this;
    fill(
      element,
      h("strong", {}, color ? swatch(color) : null, title),
      ...rows.flatMap((row): HTMLElement[] =>
        typeof row === "string" ? [h("div", {}, row)] : row.map((text) => h("span", {}, text)),
      ),
    );
    element.hidden = false;
    const box = root.getBoundingClientRect();
    const beside = (at: number, size: number, room: number) =>
      clamp(at + 14 + size > room ? at - 14 - size : at + 14, 0, room);
    // Slide shows scale the page with a transform.
    const scale = root.offsetWidth / box.width || 1;
    const left = beside((event.clientX - box.left) * scale, element.offsetWidth, root.offsetWidth);
    const top = beside((event.clientY - box.top) * scale, element.offsetHeight, root.offsetHeight);
    element.style.translate = `${left}px ${top + root.scrollTop}px`;
  }

  hide(): void {
    this.element.hidden = true;
  }

  /** Make `node` the hovered node in every view, and describe it. -1 is none. */
  hoverNode(node: number, event: MouseEvent, ...more: Row[]): void {
    const { scene, hover, snapshot, colorChannel, sizeChannel, colorOf } = this.state;
    hover.value = node;
    if (node < 0) {
      this.hide();
      return;
    }
    const channels = new Set([colorChannel.value, sizeChannel.value, ...scene.attributes]);
    const rows: Row[] = scene.ids ? [["id", scene.ids[node]]] : [];
    for (const channel of channels) {
      if (!channel || rows.length >= MOST_ROWS) continue;
      const value = valuesOf(channel, scene.names.length)(node, snapshot.value);
      const text = textOf(channel, value);
      if (text !== scene.names[node]) rows.push([channel.name, text]);
    }
    this.show(
      event,
      scene.names[node],
      [...rows, ...more],
      css(colorOf.value(node, snapshot.value)),
    );
  }
}
