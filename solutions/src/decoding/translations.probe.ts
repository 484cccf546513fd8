// What the result of every search has in common, and the random tables that searches are tried on.
import { BOS, EOS, type Random } from "mtlab";
import { randomInteger, type DecoderTable, type Property } from "mtlab/authoring";

export function drawTable(
  random: Random,
  maxLengths: number[],
  more: Partial<DecoderTable> = {},
): DecoderTable {
  return { maxLengths, vocabSize: 8, seed: randomInteger(random, 0, 999_999), ...more };
}

export function translationProperties<Input extends { maxLengths: number[] }>(): Property<
  Input,
  number[][]
>[] {
  return [
    {
      broken: "There must be one translation for each sentence, in the sentences' order.",
      holds: ({ input, output }) => output.length === input.maxLengths.length,
    },
    {
      broken: "A translation holds `BOS`. That token is fed to the decoder, but is no part of the result.",
      holds: ({ output }) => !output.flat().includes(BOS),
    },
    {
      broken: "A translation holds `EOS`. That token ends a translation, but is no part of the result.",
      holds: ({ output }) => !output.flat().includes(EOS),
    },
    {
      broken: "A translation is longer than its own sentence's entry in `decoder.maxLengths`.",
      holds: ({ input, output }) =>
        output.every(({ length }, sentence) => length <= input.maxLengths[sentence]),
    },
  ];
}
