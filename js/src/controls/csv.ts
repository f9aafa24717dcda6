import type { Covered } from "../answers.ts";
import type { Scene } from "../scene.ts";

/** A quoted cell. Text that a spreadsheet would run as a formula gets a leading apostrophe. */
export function cell(text: string): string {
  const formula =
    /^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) && !/^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(text);
  return `"${formula ? "'" : ""}${text.replaceAll('"', '""')}"`;
}

/** The rows of `selection_metrics`. The byte-order mark tells Excel that this is UTF-8. */
export function metricsCsv(
  { names, ids, times, ownTimes }: Pick<Scene, "names" | "ids" | "times" | "ownTimes">,
  covered: Covered,
): string {
  const lines = ["\ufeffnode,time,jaccard,rbo"];
  covered.nodes.forEach((node, i) => {
    for (let snapshot = 1; snapshot < times.length; snapshot++) {
      const scores = (["jaccard", "rbo"] as const).map((name) => covered.score(name, i, snapshot));
      const written = scores.map((score) => (Number.isNaN(score) ? "" : score.toFixed(4)));
      lines.push(
        [cell((ids ?? names)[node]), cell((ownTimes ?? times)[snapshot]), ...written].join(),
      );
    }
  });
  return `${lines.join("\r\n")}\r\n`;
}
