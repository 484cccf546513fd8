import { probesOf, randomInteger, type Case, type Exercise } from "mtlab/authoring";
import type { PadOptions } from "./pad-rows";
import { FINISHED_TOKENIZERS, several } from "../subwords/cases.probe";

const probe = probesOf<typeof import("./pad-rows")>();

export const exercise: Exercise = {
  title: "Padding on either side",
  points: 2,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "padRows",
      cases: (random): Case<{ rows: number[][]; options: PadOptions }>[] => {
        const row = (length: number): number[] =>
          several(random, length, length, () => randomInteger(random, 10, 99));
        const plain: PadOptions = { padId: 0, side: "right", multipleOf: 1 };
        return [
          { about: "padding on the right", input: { rows: [row(1), row(3)], options: plain } },
          {
            about: "padding on the left",
            input: { rows: [row(3), row(2)], options: { ...plain, side: "left" } },
          },
          {
            about: "a multiple of 4",
            input: { rows: [row(2), row(5)], options: { ...plain, multipleOf: 4 } },
          },
          {
            about: "a longest row that is a multiple already",
            input: { rows: [row(4), row(1)], options: { ...plain, multipleOf: 2 } },
          },
          {
            about: "a padding id that is also a real token",
            input: {
              rows: [
                [5, 7],
                [6, 8, 7],
              ],
              options: { ...plain, padId: 7 },
            },
          },
          {
            about: "a larger batch",
            input: {
              rows: several(random, 3, 5, () => row(randomInteger(random, 1, 9))),
              options: {
                padId: randomInteger(random, 1, 9),
                side: "left",
                multipleOf: randomInteger(random, 3, 5),
              },
            },
          },
        ];
      },
      run: ({ padRows }, { rows, options }) => padRows(rows, options),
      properties: [
        {
          broken: "The mask should be 1 exactly where a row's own tokens are.",
          holds: ({ input, output, same }) =>
            same(
              input.rows,
              output.ids.map((row, r) => row.filter((_, i) => output.attentionMask[r][i] === 1)),
            ),
        },
      ],
    }),
  ],
};
