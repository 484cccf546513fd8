import { toyPairs, type Random } from "mtlab";
import { probesOf, randomInteger, shuffled, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./back-translate")>();

/** Numbers below 100 in two languages. The 6 is the same word in both, so it is left out. */
const drawPairs = (random: Random, count: number): ReturnType<typeof toyPairs> =>
  toyPairs(count + 1, randomInteger(random, 1, 1e6), 100)
    .filter(({ source, target }) => source !== target)
    .slice(0, count);

export const exercise: Exercise = {
  title: "Back-translation",
  points: 3,
  probes: [
    probe({
      name: "backTranslate",
      cases(random) {
        const [a, b, c, d, e] = drawPairs(random, 5).map(({ source, target }) => [source, target]);
        const blank = [d[0], ""];
        const copied = [e[0], e[0]];
        return [
          { about: "two sentences", lines: [a, b] },
          { about: "a sentence that comes twice", lines: [a, b, a, c] },
          { about: "an empty translation", lines: [a, blank, b] },
          { about: "a translation that is a copy", lines: [copied, c] },
          { about: "two sentences with one translation", lines: [a, [b[0], a[1]]] },
          { about: "all of these together", lines: shuffled([a, b, b, blank, c, copied, a], random) },
        ].map(({ about, lines }) => ({
          about,
          input: {
            texts: lines.map(([text]) => text),
            translations: Object.fromEntries(lines) as Record<string, string>,
          },
        }));
      },
      async run({ backTranslate }, { texts, translations }) {
        const calls: string[][] = [];
        const pairs = await backTranslate(
          texts,
          async (lines) => (calls.push([...lines]), lines.map((line) => translations[line])),
        );
        return { pairs, calls };
      },
      properties: [
        {
          broken: "`translateBack` must be called once, with each distinct sentence once.",
          holds: ({ input, output }) =>
            output.calls.length === 1 && output.calls[0].length === new Set(input.texts).size,
        },
      ],
    }),
    probe({
      name: "mixPairs",
      cases: (random) =>
        [
          [1, 2],
          [2, 4],
          [3, 7],
          [3, 8],
          [2, 5],
          [5, 1],
          [2, 0],
        ].map(([real, synthetic]) => {
          const pairs = drawPairs(random, real + synthetic);
          return {
            about: `${real} real and ${synthetic} synthetic`,
            input: { real: pairs.slice(0, real), synthetic: pairs.slice(real) },
          };
        }),
      run: ({ mixPairs }, { real, synthetic }) => mixPairs(real, synthetic),
    }),
  ],
};
