// Whatever is exported must keep working in every later release, so a change to these lists is a decision.
import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import * as library from "../lab";
import { ROOT } from "./support/cli";

const words = (text) => text.trim().split(/\s+/).sort();

const EXPORTS = words(`
  tf dense dotRows labelLogProbs maskedSoftmax scaleAndShift meanSquare seededRandom largest BOS EOS
  PAD UNK everydaySentences readPairs toyPairs wordVocabulary bleuWords corpusBleu corpusChrf plot
  check markYourself todo recorded admitPatient earlierAnswers yourSlots yourTranslator showTokens newModel train useBackend
  loadTranslator createDecoder decoderFrom attentionMaps beamTrees resizeEmbeddings normalizers
  preTokenizers models postProcessors decoders normalize preTokenize createTokenizer retrainTokenizer
  trainTokenizer loadTokenizer loadHubTokenizer batchTensors tokensHtml newLanguageModel loadLanguageModel
  cookingPairs settingsOf
`);

const NAMESPACES = {
  plot: "heatmap heatmaps lines scatter bars histogram tree table html steps live progress",
  normalizers: "nfc nfd nfkc nfkd lowercase stripAccents prepend sequence strip replace bert precompiled",
  preTokenizers:
    "whitespace whitespaceSplit bert unicodeScripts delimiter sequence punctuation digits split metaspace byteLevel",
  models: "bpe wordPiece wordLevel unigram",
  postProcessors: "sequence template bert roberta byteLevel",
  decoders: "byteLevel byteFallback sequence bpe wordPiece metaspace ctc replace",
};

test("the library exports these names and no others", () => {
  expect(Object.keys(library).sort()).toEqual(EXPORTS);
  for (const [name, members] of Object.entries(NAMESPACES))
    expect(Object.keys(library[name]).sort()).toEqual(words(members));
});

test.each([
  ["commonjs", `const library = require("mtlab"), slots = require("mtlab/solutions");`],
  ["module", `import * as library from "mtlab"; import * as slots from "mtlab/solutions";`],
])("every name can be imported from %s, and a program can translate", (type, imports) => {
  const program = `${imports}
    console.log(${JSON.stringify(EXPORTS)}.filter((name) => library[name] === undefined));
    library.loadTranslator({ slots }).then((it) => it.translate(["Merci."])).then(console.log);`;
  const { stdout, stderr } = spawnSync(process.execPath, [`--input-type=${type}`, "-e", program], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect([stdout, stderr]).toEqual([expect.stringMatching(/^\[\]\n\[ 'Thank/), ""]);
});
