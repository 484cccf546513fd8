import { randomInteger, shuffled } from "../../../math/random";
import { probesOf, type Exercise } from "../../exercise";
import { upTo } from "../../inputs";
import type { Answers } from "./signatures";

const probe = probesOf<Answers>();

export const exercise: Exercise = {
  title: "The middle 95%",
  points: 1,
  probes: [
    probe({
      name: "middleInterval",
      cases: (random) =>
        [5, 40, 70, randomInteger(random, 120, 130)].map((count) => ({
          about: `${count} values`,
          input: {
            values: shuffled(
              upTo(count).map((i) => i - 4 + randomInteger(random, 1, 9) / 10),
              random,
            ),
          },
        })),
      run: ({ middleInterval }, { values }) => middleInterval(values),
    }),
  ],
};
