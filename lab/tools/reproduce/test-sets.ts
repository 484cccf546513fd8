// The sentences on which the shipped model's figures are measured.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { packagePath } from "../../shared/node/paths";
import { everydaySentences, readPairs, type Pair } from "../../text/corpus";

export interface TestSet {
  id: "everyday" | "tatoeba";
  title: string;
  pairs: Pair[];
}

/** Of `test.fr` and `test.en`, as `fingerprintOf` gives it. */
const TATOEBA_TEST = "d9dc0a933626143175e5e9f64d2b8d87c4fad854979eb04d0078ed56696dfe05";

function fingerprintOf(pairs: Pair[]): string {
  const lines = pairs.map(({ source, target }) => `${source}\t${target}\n`);
  return sha256(lines.join(""));
}

/** The shipped sentences, and Tatoeba's test part if it is in `dataDir` or where `mtlab data tatoeba` puts it. */
export function findTestSets(dataDir?: string): TestSet[] {
  const sets: TestSet[] = [
    { id: "everyday", title: "Everyday sentences, model-written", pairs: everydaySentences() },
  ];
  const usual = [path.join("data", "tatoeba"), packagePath("data", "tatoeba")];
  const folder = dataDir ?? usual.find((candidate) => fs.existsSync(path.join(candidate, "test.fr")));
  if (folder === undefined) return sets;
  const pairs = readPairs(folder, "test", "fr", "en");
  if (fingerprintOf(pairs) !== TATOEBA_TEST) {
    throw new UserError(
      `${folder} doesn't hold the Tatoeba test part as \`mtlab data tatoeba\` writes it, so no recorded figure applies to it.`,
    );
  }
  return [...sets, { id: "tatoeba", title: "Tatoeba test part, the headline", pairs }];
}
