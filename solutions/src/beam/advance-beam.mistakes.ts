import type { Variants } from "mtlab/authoring";

const WIDTH = "beamSize - beam.finished.length";

export const variants: Variants = {
  wrong: [
    {
      id: "finished-extended",
      says: "A hypothesis that ends in `EOS` stays live, so it would be extended past its end. Set it aside.",
      edits: [["tokens.at(-1) === EOS ||", ""]],
    },
    {
      id: "finished-also-live",
      says: "A finished hypothesis is set aside but stays live too, so it would be extended past its end.",
      edits: [["candidates.filter((candidate) => !hasEnded(candidate))", "candidates"]],
    },
    {
      id: "does-not-narrow",
      says: "The beam is refilled to its full size. A finished hypothesis keeps its place, so fewer are left for the live ones.",
      edits: [[WIDTH, "beamSize"]],
    },
    {
      id: "never-widens",
      says: "The beam can never be wider than it was, so it stays at the one hypothesis that it starts with. Count the places that are free.",
      edits: [[WIDTH, "beam.live.length"]],
    },
    {
      id: "earlier-finished-lost",
      says: "Hypotheses that finished at earlier steps are lost. One of them may be the best translation.",
      edits: [["...beam.finished,", ""]],
    },
    {
      id: "newest-first",
      says: "The newly finished hypotheses come first. They go after those that had finished before.",
      edits: [
        [
          "[...beam.finished, ...candidates.filter(hasEnded)]",
          "[...candidates.filter(hasEnded), ...beam.finished]",
        ],
      ],
    },
    {
      id: "no-length-limit",
      says: "A hypothesis with `maxLength` tokens stays live. It is finished as soon as it has that many, since a model may never choose `EOS`.",
      edits: [["|| tokens.length >= maxLength", ""]],
    },
    {
      id: "one-too-short",
      says: "Hypotheses are finished one token before the maximum length. `BOS` doesn't count, and no room is kept for `EOS`.",
      edits: [[">= maxLength", ">= maxLength - 1"]],
    },
    {
      id: "cut-off-dropped",
      says: "A hypothesis that reaches the maximum length is thrown away. It counts as finished, even with no `EOS`.",
      edits: [["candidates.filter(hasEnded)", "candidates.filter(({ tokens }) => tokens.at(-1) === EOS)"]],
    },
    {
      id: "end-token-dropped",
      says: "A finished hypothesis has lost its `EOS`. Keep it for now: it will count toward the length.",
      edits: [
        [
          "candidates.filter(hasEnded)",
          "candidates.filter(hasEnded).map((it) => ({ ...it, tokens: it.tokens.filter((token) => token !== EOS) }))",
        ],
      ],
    },
    {
      id: "changes-the-beam",
      says: "This adds to the `finished` array of the beam that it was given. Return a new beam, and leave the old one as it was.",
      edits: [
        [
          "[...beam.finished, ...candidates.filter(hasEnded)]",
          "(beam.finished.push(...candidates.filter(hasEnded)), beam.finished)",
        ],
      ],
    },
  ],
  right: [
    {
      id: "loop",
      bodies: {
        advanceBeam: `
        if (beam.live.length === 0) return beam;
        const next = { live: [], finished: beam.finished.slice() };
        for (const { tokens, score, parent } of extendBeam(beam.live, logProbs, ${WIDTH})) {
          if (tokens.includes(EOS) || tokens.length === maxLength) next.finished.push({ tokens, score });
          else next.live.push({ tokens, score, parent });
        }
        return next;`,
      },
    },
  ],
};
