import { probesOf, randomInteger, type Exercise } from "mtlab/authoring";
import { FINISHED_TOKENIZERS, several } from "../subwords/cases.probe";

const probe = probesOf<typeof import("./windows")>();

export const exercise: Exercise = {
  title: "Windows over a long text",
  points: 3,
  forbidden: FINISHED_TOKENIZERS,
  probes: [
    probe({
      name: "slidingWindows",
      cases: (random) => [
        { about: "a text that just fits", input: { length: 4, size: 4, stride: 1 } },
        { about: "a text shorter than the stride", input: { length: 2, size: 5, stride: 3 } },
        { about: "windows that come out even", input: { length: 8, size: 5, stride: 2 } },
        { about: "a short last window", input: { length: 9, size: 4, stride: 1 } },
        {
          about: "a long text",
          input: {
            length: randomInteger(random, 20, 40),
            size: randomInteger(random, 7, 10),
            stride: randomInteger(random, 1, 5),
          },
        },
      ],
      run: ({ slidingWindows }, { length, size, stride }) => slidingWindows(length, size, stride),
      properties: [
        {
          broken: "The last window should end where the text does.",
          holds: ({ input, output }) => output.at(-1)?.[1] === input.length,
        },
        {
          broken: "Neighbouring windows should have exactly the stride's number of tokens in common.",
          holds: ({ input, output }) =>
            output.slice(1).every(([start], i) => output[i][1] - start === input.stride),
        },
      ],
    }),
    probe({
      name: "questionRows",
      cases: (random) => {
        const ids = (fewest: number, most: number): number[] =>
          several(random, fewest, most, () => randomInteger(random, 10, 99));
        return [
          {
            about: "a passage that fits",
            input: {
              question: ids(1, 1),
              passage: ids(2, 2),
              options: { maxLength: 8, stride: 1, cls: 2, sep: 3 },
            },
          },
          {
            about: "a passage in several windows",
            input: {
              question: ids(2, 2),
              passage: ids(9, 9),
              options: { maxLength: 9, stride: 1, cls: 2, sep: 3 },
            },
          },
          {
            about: "other ids for the special tokens",
            input: {
              question: ids(3, 4),
              passage: ids(18, 24),
              options: { maxLength: randomInteger(random, 13, 15), stride: 2, cls: 101, sep: 102 },
            },
          },
        ];
      },
      run: ({ questionRows }, { question, passage, options }) => questionRows(question, passage, options),
      properties: [
        {
          broken: "A row is longer than the model can take.",
          holds: ({ input, output }) => output.every((row) => row.length <= input.options.maxLength),
        },
      ],
    }),
  ],
};
