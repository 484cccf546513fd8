import { patients, probesOf, randomInteger, shuffled, type Exercise } from "mtlab/authoring";

const probe = probesOf<typeof import("./data-and-search-tests")>();

const MOST_CALLS = 50;

export const exercise: Exercise = {
  title: "Testing the data and the search",
  points: 4,
  probes: [
    probe({
      name: "targetSlip",
      cases: (random) => {
        const of = (about: string, slip: number, extraWords = 0) => {
          const right = shuffled(patients.patientCorpus().pairs, random).slice(0, 310);
          const pairs = right.slice(5, -5).map(({ source }, i) => ({
            source: [...source, ...Array(extraWords).fill(source[0])],
            target: right[i + 5 - slip].target,
          }));
          return { about, input: { pairs } };
        };
        return [
          of("pairs that are right", 0),
          of("targets that come late", randomInteger(random, 1, 4)),
          of("targets that come early", -randomInteger(random, 1, 4)),
          of("targets that come five lines late", 5),
          ...[-5, 2, 3].map((slip) => of("a source language that always needs more words", slip, 3)),
        ];
      },
      run: ({ targetSlip }, { pairs }) => targetSlip(pairs),
    }),
    probe({
      name: "endBias",
      tolerance: { absolute: 0.1, relative: 0 },
      cases: (random) => {
        const of = (about: string, bias: number) => ({
          about,
          input: { bias, vocabSize: randomInteger(random, 5, 9) },
        });
        const fraction = (): number => 0.25 + Math.round(50 * random()) / 100;
        return [
          of("a search that favours EOS", randomInteger(random, 2, 9) + fraction()),
          of("a search that shuns EOS", -randomInteger(random, 2, 9) - fraction()),
          of("a fair search", 0),
          of("a bias near the limit", -29 - fraction()),
        ];
      },
      run({ endBias }, { bias, vocabSize }) {
        let calls = 0;
        return endBias((scores) => {
          if (++calls > MOST_CALLS) throw new Error(`choose was called more than ${MOST_CALLS} times.`);
          if (scores?.length !== vocabSize)
            throw new Error(`choose needs ${vocabSize} scores, one for each token.`);
          return patients.chooseWith(bias, scores);
        }, vocabSize);
      },
    }),
  ],
};
