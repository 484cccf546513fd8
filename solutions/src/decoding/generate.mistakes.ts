import type { Variants } from "mtlab/authoring";

const LIMIT = "translations[sentence].length < decoder.maxLengths[sentence]";
const oneLimit = {
  id: "one-limit-for-all",
  says: "One maximum length is used for the whole batch. Each sentence has its own.",
};
const wrongSentence = {
  id: "row-for-sentence",
  says: "A row's number is used as a sentence's. They agree only until a sentence ends and the rows after it move up.",
};

export const variants: Variants = {
  wrong: [
    {
      id: "no-stop-at-end",
      says: "The translation goes on after `EOS`. That token means that the sentence is complete.",
      edits: [["if (token === EOS) return;", ""]],
    },
    {
      id: "end-token-kept",
      says: "`EOS` is left in the result. It ends the translation, but is no part of it.",
      edits: [
        ["if (token === EOS) return;", "if (token === EOS) return void translations[sentence].push(token);"],
      ],
    },
    {
      id: "start-token-kept",
      says: "`BOS` is left in the result. It is fed to the decoder first, but is no part of the translation.",
      edits: [["return translations;", "return translations.map((tokens) => [BOS, ...tokens]);"]],
    },
    {
      id: "start-token-kept",
      says: "`BOS` is left in the result. It is fed to the decoder first, but is no part of the translation.",
      edits: [["map(() => []);", "map(() => [BOS]);"]],
    },
    {
      id: "no-length-limit",
      says: "Only `EOS` stops this loop, and a model may never choose it. A translation must also stop at its maximum length.",
      edits: [[LIMIT, "true"]],
    },
    {
      id: "one-too-long",
      says: "A translation may grow one token past its maximum length. It stops as soon as it has that many.",
      edits: [[LIMIT, LIMIT.replace("<", "<=")]],
    },
    {
      id: "one-too-short",
      says: "A translation is cut one token before its maximum length. `BOS` doesn't count, and no room is kept for `EOS`.",
      edits: [[LIMIT, `${LIMIT} - 1`]],
    },
    { ...oneLimit, edits: [["decoder.maxLengths[sentence]", "Math.max(...decoder.maxLengths)"]] },
    { ...oneLimit, edits: [["decoder.maxLengths[sentence]", "decoder.maxLengths[0]"]] },
    {
      id: "first-to-end-stops-all",
      says: "The whole batch stops when its first sentence does. The others must go on.",
      edits: [["while (live.length > 0)", "while (live.length === translations.length)"]],
    },
    {
      id: "always-feeds-start",
      says: "The decoder is fed `BOS` at every step. After the first, it needs the token that was just chosen.",
      edits: [["translations[sentence].at(-1) ?? BOS", "BOS"]],
    },
    {
      id: "rows-not-selected",
      says: "A sentence has ended, but the decoder still has its row. Tell the decoder which rows go on.",
      edits: [["decoder.select(rows);", ""]],
    },
    {
      id: "selects-sentences",
      says: "`select` is given sentences' numbers. It wants rows, as they are numbered now, after the earlier ones were dropped.",
      edits: [["decoder.select(rows);", "decoder.select(rows.map((row) => live[row]));"]],
    },
    { ...wrongSentence, edits: [["choose(logProbs[row], sentence)", "choose(logProbs[row], row)"]] },
    { ...wrongSentence, edits: [["live = rows.map((row) => live[row]);", "live = rows;"]] },
    { ...wrongSentence, edits: [["logProbs[row]", "logProbs[sentence]"]] },
    {
      id: "leaks",
      says: "A tensor is left behind at every step. The decoder speaks in plain numbers, so this loop needs no tensor.",
      edits: [["const rows: number[] = [];", "const rows: number[] = []; tf.tensor(live);"]],
    },
  ],
  right: [
    {
      id: "one-sentence-at-a-time",
      bodies: {
        generate: `
        return decoder.maxLengths.map((maxLength, sentence) => {
          decoder.restart();
          decoder.select([sentence]);
          const tokens = [BOS];
          while (tokens.length <= maxLength) {
            const token = choose(decoder.step(tokens.slice(-1))[0], sentence);
            if (token === EOS) break;
            tokens.push(token);
          }
          return tokens.slice(1);
        });`,
      },
    },
    {
      id: "keeps-every-row",
      add: `import { PAD } from "mtlab";`,
      bodies: {
        generate: `
        const results = decoder.maxLengths.map(() => []);
        const done = results.map(() => false);
        let fed = results.map(() => BOS);
        while (done.includes(false)) {
          fed = decoder.step(fed).map((logProbs, i) => {
            if (done[i]) return PAD;
            const token = choose(logProbs, i);
            if (token !== EOS) results[i].push(token);
            done[i] = token === EOS || results[i].length === decoder.maxLengths[i];
            return token;
          });
        }
        return results;`,
      },
    },
  ],
};
