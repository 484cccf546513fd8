// A model that is exported to Transformers, beside our own greedy search on the Tatoeba test part.
//   npm run bench -- export [MODEL]
import "../dist/lab/shared/node/install-host";
import path from "node:path";
import { loadTranslator } from "../dist/lab";
import { readLines } from "../dist/lab/shared/text";
import { translateIds } from "../dist/lab/translation/translate/search";
import { asLine } from "../dist/lab/translation/translate/translate";
import * as slots from "../dist/solutions/src";
import { runPeer, sharedCorpus } from "./support/peer";
import { report, saveRun } from "./support/results";
import { mtlab, scratch } from "./support/workload";

async function main(modelDir: string = "shipped"): Promise<void> {
  const [data, out] = [scratch(), scratch()];
  mtlab(["data", "tatoeba", "--from", sharedCorpus(), "--out", data]);
  mtlab(["export", modelDir, "--to", "transformers", "--out", out]);
  const lines = readLines(path.join(data, "test.fr"));
  const theirs = runPeer<{ whole: string; cut: string }[]>("transformers_exported", { model: out, lines });

  const { model, source, target, translate, dispose } = await loadTranslator({ slots, modelDir });
  const translated = await translate(lines, { search: "greedy" });
  const asGiven = await target.decode(
    translateIds(slots, model, await source.encode(lines), { search: "greedy" }),
  );
  dispose();

  const compare = (name: string, isSame: (line: number) => boolean): void => {
    const same = lines.filter((_, line) => isSame(line)).length;
    report(name, `${same} of ${lines.length}`, (100 * same) / lines.length, "≥", 99);
  };
  compare("Lines equal to mtlab translate's, %", (i) => theirs[i].whole === translated[i]);
  compare("With whole lines and our length limit, %", (i) => theirs[i].cut === asLine(asGiven[i]));
  saveRun("export");
}

void main(...process.argv.slice(2));
