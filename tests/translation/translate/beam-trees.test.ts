import fc from "fast-check";
import { expect, test } from "vitest";
import { tableDecoder } from "../../../lab/classroom/probe/table-decoder";
import { EOS } from "../../../lab/text/tokenizer/special";
import { beamTrees } from "../../../lab/translation/translate/beam-trees";
import { beamSearch, searchBeams } from "../../../solutions/src";

const searches = fc.record({
  seed: fc.nat(),
  beamSize: fc.integer({ min: 1, max: 4 }),
  maxLength: fc.integer({ min: 1, max: 8 }),
  endBias: fc.integer({ min: -2, max: 2 }),
});

/** Every node below the root, with the tokens that lead to it. */
function nodesOf(node, before = []) {
  return node.children.flatMap((child) => {
    const tokens = [...before, Number(child.label)];
    return [{ ...child, tokens }, ...nodesOf(child, tokens)];
  });
}

function watch({ beamSize, maxLength, ...table }, before = () => {}) {
  const decoder = () => tableDecoder({ ...table, vocabSize: 9, maxLengths: [maxLength] });
  const search = (watched) => (
    before(watched),
    beamSearch(watched, { beamSize, lengthPenalty: 1, unkPenalty: 0 })
  );
  return {
    ...beamTrees(decoder(), search, { beamSize, piece: String }),
    finished: searchBeams(decoder(), beamSize)[0],
  };
}

test("the last tree holds the hypotheses that the search finished, with their scores, and marks its result", () => {
  fc.assert(
    fc.property(searches, (search) => {
      const { trees, translation, finished } = watch(search);
      const nodes = nodesOf(trees.at(-1));
      const endsEarly = ({ tokens }) => tokens.at(-1) === EOS && tokens.length < search.maxLength;
      const drawn = nodes.filter(endsEarly).map(({ tokens, note }) => `${tokens} ${note.replace("−", "-")}`);
      const found = finished.filter(endsEarly).map(({ tokens, score }) => `${tokens} ${score.toFixed(2)}`);
      expect(drawn.sort()).toEqual(found.sort());
      const chosen = nodes.filter(({ state }) => state === "chosen").at(-1);
      expect(chosen.tokens.filter((token) => token !== EOS)).toEqual(translation);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("each step shows a full beam, fades the rest, and doesn't give the winner away", () => {
  fc.assert(
    fc.property(searches, (search) => {
      watch(search)
        .trees.slice(0, -1)
        .forEach((tree, i) => {
          const leaves = nodesOf(tree).filter(({ children }) => children.length === 0);
          for (const { tokens, state } of leaves)
            expect(state).toBe(tokens.length === i + 1 || tokens.at(-1) === EOS ? undefined : "dropped");
          expect(leaves.filter(({ state }) => !state)).toHaveLength(search.beamSize);
        });
    }),
    { seed: 2, numRuns: 60 },
  );
});

test("a search that restarts the decoder and selects its sentence gives the same trees", () => {
  const search = { seed: 3, beamSize: 3, maxLength: 6, endBias: 0 };
  const restart = (decoder) => (decoder.restart(), decoder.select([0]));
  expect(watch(search, restart).trees).toEqual(watch(search).trees);
});

test("a batch is refused", () => {
  const decoder = tableDecoder({ seed: 1, vocabSize: 9, maxLengths: [3, 3] });
  expect(() => beamTrees(decoder, () => [], { beamSize: 2, piece: String })).toThrow(/one sentence.*has 2/);
});
