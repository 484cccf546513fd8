import type { Variants } from "mtlab/authoring";

export const variants: Variants = {
  wrong: [
    {
      id: "sides-swapped",
      says: "The machine's output is on the target side, where the model would learn to imitate its errors. The real text is the target.",
      edits: [
        [
          "{ source: made[i], target: text }));",
          "{ source: made[i], target: text })).filter((it) => it.source).map((it) => ({ source: it.target, target: it.source }));",
        ],
      ],
    },
    {
      id: "keeps-repeats",
      says: "A sentence that comes twice is translated twice. Keep only its first appearance.",
      edits: [["[...new Set(texts)]", "texts"]],
    },
    {
      id: "out-of-step",
      says: "The translations are paired with the list that still has its repeats, so after the first repeat they slip.",
      edits: [
        ["distinct.map((text, i)", "made.map((_, i)"],
        ["target: text", "target: texts[i]"],
      ],
    },
    {
      id: "one-at-a-time",
      says: "Each sentence is translated by a call of its own. A translator is far faster on a batch.",
      edits: [
        [
          "await translateBack(distinct)",
          "(await Promise.all(distinct.map((text) => translateBack([text])))).flat()",
        ],
      ],
    },
    {
      id: "keeps-empty",
      says: "A pair with an empty source is kept. It would teach the model to invent a sentence out of nothing.",
      edits: [['source !== "" && ', ""]],
    },
    {
      id: "keeps-copies",
      says: "A pair whose two sides are the same is kept. It would teach the model to copy.",
      edits: [[" && source !== target", ""]],
    },
    {
      id: "not-repeated",
      says: "The real pairs come only once, so the synthetic ones drown them.",
      edits: [["{ length: times }", "{ length: 1 }"]],
    },
    {
      id: "rounds-down",
      says: "The number of repeats is rounded down. Take the nearest whole number.",
      edits: [["Math.round", "Math.floor"]],
    },
    {
      id: "rounds-up",
      says: "The number of repeats is rounded up. Take the nearest whole number.",
      edits: [["Math.round", "Math.ceil"]],
    },
    {
      id: "real-pairs-lost",
      says: "With few synthetic pairs the real ones vanish. They come at least once.",
      edits: [["Math.max(1,", "Math.max(0,"]],
    },
    {
      id: "each-pair-in-a-row",
      says: "Each real pair is repeated on the spot. Repeat the whole list, one copy after another.",
      edits: [
        [
          "Array.from({ length: times }, () => real).flat()",
          "real.flatMap((pair) => Array(times).fill(pair))",
        ],
      ],
    },
  ],
  right: [
    {
      id: "loops",
      bodies: {
        backTranslate: `
        const lines = texts.filter((text, i) => texts.indexOf(text) === i);
        const pairs: Pair[] = [];
        for (const [i, source] of (await translateBack(lines)).entries())
          if (source && source !== lines[i]) pairs.push({ target: lines[i], source });
        return pairs;`,
        mixPairs: `
        let all = real;
        for (let i = 1; i < Math.round(synthetic.length / real.length); i++) all = all.concat(real);
        return all.concat(synthetic);`,
      },
    },
  ],
};
