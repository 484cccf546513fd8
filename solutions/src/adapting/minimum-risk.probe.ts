import type { Random } from "mtlab";
import { probesOf, shuffled, type Case, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./minimum-risk")>();

/** As with real metrics, the order matters: a missing word costs 2, and one too many costs 1. */
function utility(candidate: string, reference: string): number {
  const [said, meant] = [candidate, reference].map((text) => text.split(" "));
  const lacking = (words: string[], from: string[]): number =>
    words.filter((word) => !from.includes(word)).length;
  return 2 - 2 * lacking(meant, said) - lacking(said, meant);
}

function cases(random: Random): Case<{ samples: string[] }>[] {
  const [a, b, c, d, e, f, g, h] = shuffled(
    "slice the two leeks very thinly today please".split(" "),
    random,
  );
  return [
    { about: "three samples", samples: [[a], [a, b], [a, b, c, d]] },
    {
      about: "a sample that was drawn three times",
      samples: [
        [a, b],
        [c, d],
        [a, b, e],
        [c, d],
        [c, d],
      ],
    },
    {
      about: "a repeated sample that the others disagree with",
      samples: [[h], [a, b, d], [h], [a, b, c], [a, b], [a, b, e], [a, b, f]],
    },
    { about: "a tie", samples: [[g], [a, b], [a, c]] },
    { about: "utilities below 0", samples: [[a, b, c], [d], [e, f], [g, h]] },
    { about: "one sample", samples: [[a, b]] },
  ].map(({ about, samples }) => ({ about, input: { samples: samples.map((words) => words.join(" ")) } }));
}

export const exercise: Exercise = {
  title: "Minimum Bayes risk",
  points: 3,
  probes: [
    probe({
      name: "expectedUtilities",
      cases,
      run: ({ expectedUtilities }, { samples }) => expectedUtilities(samples, utility),
    }),
    probe({
      name: "minimumBayesRisk",
      cases,
      run: ({ minimumBayesRisk }, { samples }) => minimumBayesRisk(samples, utility),
      properties: [
        {
          broken: "The result must be one of the samples, as text.",
          holds: ({ input, output }) => input.samples.includes(output),
        },
      ],
    }),
  ],
};
