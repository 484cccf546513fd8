import { probesOf, randomTensor, type Exercise } from "mtlab/authoring";
import { drawPast, maskAfter, smallModel } from "./cases.probe";

const probe = probesOf<typeof import("./language-block")>();

export const exercise: Exercise = {
  title: "The block",
  points: 4,
  probes: [
    probe({
      name: "languageBlock",
      cases: (random) =>
        [
          { about: "two tokens, one head and no past", batch: 1, length: 2, past: 0, heads: 1, keyHeads: 1 },
          { about: "one token after three others", batch: 1, length: 1, past: 3, heads: 2, keyHeads: 2 },
          {
            about: "a batch, with four heads in two groups",
            batch: 2,
            length: 3,
            past: 2,
            heads: 4,
            keyHeads: 2,
          },
        ].map(({ about, batch, length, past, heads, keyHeads }) => {
          const {
            blocks: [block],
            headWidth,
            rotaryBase,
            epsilon,
          } = smallModel(random, { heads, keyHeads, layers: 1 });
          const input = {
            x: randomTensor(random, [batch, length, block.attentionGain.shape[0]]),
            block,
            settings: { heads, keyHeads, headWidth, rotaryBase, epsilon },
            angles: randomTensor(random, [length, headWidth / 2], 2),
            past: past > 0 ? drawPast(random, [batch, keyHeads, past, headWidth]) : undefined,
            mask: length > 1 ? maskAfter(past, length) : undefined,
          };
          return { about, input };
        }),
      run: ({ languageBlock }, { x, block, settings, angles, past, mask }) =>
        languageBlock(x, block, settings, angles, past, mask),
    }),
  ],
};
