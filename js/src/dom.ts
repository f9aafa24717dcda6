/** Building elements. Strings become text nodes, so user text can never become markup. */

type Child = Node | string | null | false;

export function h<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Record<string, string | number> = {},
  ...children: Child[]
): HTMLElementTagNameMap[K] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

/** A line icon from SVG path data on a 16 by 16 grid. */
export const icon = (path: string): SVGElement => drawing("dygetviz-icon", "0 0 16 16", path);

/** A picture that says nothing to a screen reader, from SVG path data. */
export function drawing(name: string, viewBox: string, ...paths: string[]): SVGElement {
  const made = (tag: string, attributes: Record<string, string>) => {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
    return element;
  };
  const svg = made("svg", { class: name, viewBox, "aria-hidden": "true" });
  svg.append(...paths.map((d) => made("path", { d })));
  return svg;
}

export function swatch(color: string): HTMLElement {
  const dot = h("span", { class: "dygetviz-swatch" });
  dot.style.background = color;
  return dot;
}
