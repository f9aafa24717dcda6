/** A column for each snapshot, a row for each motif: red is rarer than by chance, blue commoner. */

import { computed, signal } from "@preact/signals-core";
import { short } from "../../numbers.ts";
import { range } from "../../pixels/order.ts";
import { Pixels } from "../../pixels/pixels.ts";
import { diverging } from "../../pixels/scale.ts";
import { linkedInTime } from "../../pixels/spans.ts";
import type { Source, Table } from "../../pixels/table.ts";
import type { View } from "../../view.ts";
import { drawGlyph, type Shape } from "./glyph.ts";

interface Data extends Table {
  shapes: Shape[];
  directed: boolean;
  /** Laid out as `values`. */
  counts: Float64Array;
  expected: Float32Array;
  z: Float32Array;
}

export default {
  wide: true,
  guide: [
    [
      "Motifs",
      "A column is a snapshot and a row a small pattern of ties. Blue is commoner than in random graphs with the same degrees, and red is rarer.",
    ],
  ],
  mount(data, context) {
    const { state } = context;
    const columns = signal(range(state.scene.times.length));
    const source: Source = {
      ...linkedInTime(state, columns, (column) => [column, column]),
      table: signal(data),
      columns,
      noun: "snapshot",
      clustering: { epsTime: 10, minSize: 5, separate: false },
      question: () => ({}),
      scale: computed(() => ({
        share: (value) => (value + 1) / 2,
        color: diverging(state.theme.value),
        ends: ["rarer than by chance", "commoner"],
      })),
      facts(column, row) {
        const at = column * data.rows.length + row;
        return [
          [data.rows[row], short(data.values[at])],
          ["count", short(data.counts[at])],
          ["by chance", short(data.expected[at])],
          [
            "z",
            data.values[at] && !data.z[at]
              ? `none: ${data.values[at] > 0 ? "more" : "fewer"} than in every null`
              : short(data.z[at]),
          ],
        ];
      },
      glyph({ context }, row, x, y, size) {
        context.fillStyle = state.theme.value.ink;
        drawGlyph(context, data.shapes[row], data.directed, [x, y], size);
      },
    };
    new Pixels(source, context, `The significance of ${data.rows.join(", ")} in each snapshot`);
  },
} satisfies View<Data>;
