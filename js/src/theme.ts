/** The colours of the light and the dark theme, and the font. */

/** Canvases read these; style sheets get them as --dv-paper and so on. */
export const LIGHT = {
  name: "light",
  paper: "#ffffff",
  panel: "#f6f7f9",
  line: "#dfe2e7",
  faint: "#b4bac3",
  muted: "#636b77",
  ink: "#1d222a",
  accent: "#1f6fc5",
  alarm: "#b8430a",
  negative: "#d01670",
};

export type Theme = typeof LIGHT;

export const DARK: Theme = {
  name: "dark",
  paper: "#14161a",
  panel: "#1c1f25",
  line: "#30353e",
  faint: "#59616d",
  muted: "#9ba4b1",
  ink: "#e7eaee",
  accent: "#6cb2f7",
  alarm: "#ffa066",
  negative: "#ff6fb0",
};

export const FONT = 'system-ui, -apple-system, "Segoe UI", Inter, Roboto, sans-serif';
