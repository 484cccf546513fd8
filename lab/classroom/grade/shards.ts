// Splits a class between machines, and puts their records together again.
import fs from "node:fs";
import path from "node:path";
import { z } from "zod";
import { UsageError, UserError } from "../../shared/errors";
import { readFormat } from "../../shared/formats";
import { formatJson } from "../../shared/json";
import { MAX_FILE_BYTES } from "../../shared/node/bytes";
import { remove, writeAtomic } from "../../shared/node/write";
import { addDeliveries } from "../ledger/add-deliveries";
import { type HandIn, namesIn, readHandIn, readLedger, versionFile, writeHandIn } from "../ledger/ledger";
import { type LastSettings, writeSettings } from "../records/grades-folder";
import { digest } from "../records/setup-hash";
import type { Submission } from "./submissions";

const SHARD_VERSION = 1;

/** `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** What a finished shard leaves in OUT/shards/. */
const receiptSchema = z.object({
  version: z.literal(SHARD_VERSION),
  index: z.int(),
  count: z.int(),
  /** Hashes of the course with its seed and kit, and of the names of the whole class. */
  setup: z.string(),
  roster: z.string(),
  students: z.array(z.string()),
});
type Receipt = z.infer<typeof receiptSchema>;

export function parseShard(text: string, flag = "--shard"): Shard {
  const [, index, count] = (/^(\d{1,6})\/(\d{1,6})$/.exec(text.trim()) ?? []).map(Number);
  if (index >= 1 && index <= count) return { index, count };
  throw new UsageError(`${flag} ${text} is not of the form i/n with i from 1 to n, such as 2/3.`);
}

const rosterOf = (all: Submission[]): string[] => all.map(({ student }) => student).sort();

/** Students are dealt out by name, so the shards are of one size and every machine deals alike. */
export function shareOf(all: Submission[], { index, count }: Shard): Submission[] {
  const mine = new Set(rosterOf(all).filter((_, place) => place % count === index - 1));
  return all.filter(({ student }) => mine.has(student));
}

/** Says that a shard has finished with these students, or without them that it has begun again. */
export function markShard(
  out: string,
  shard: Shard,
  all: Submission[],
  finished?: Pick<Receipt, "setup" | "students">,
): void {
  const file = path.join(out, "shards", `${shard.index}-of-${shard.count}.json`);
  if (!finished) return remove(file);
  const receipt: Receipt = { version: SHARD_VERSION, ...shard, ...finished, roster: digest(rosterOf(all)) };
  writeAtomic(file, formatJson(receipt));
}

function readReceipts(folder: string): (Receipt & { folder: string })[] {
  const shards = path.join(folder, "shards");
  const names = fs.existsSync(shards)
    ? fs.readdirSync(shards).filter((name) => /^\d+-of-\d+\.json$/.test(name))
    : [];
  if (names.length === 0)
    throw new UserError(`${folder} holds no finished shard. Name the --out folders of mtlab grade --shard.`);
  const format = {
    version: SHARD_VERSION,
    schema: receiptSchema,
    maxBytes: MAX_FILE_BYTES,
    cure: "Grade that shard again",
  };
  return names.map((name) => ({ ...readFormat(path.join(shards, name), format), folder }));
}

/** Adds what a shard collected to the ledger in `out`, where the hand-in is called `name`. */
function addFromShard(folder: string, handIn: HandIn, out: string, name: string): void {
  if (path.relative(folder, out) === "") return;
  for (const work of Object.keys(handIn.records)) {
    const file = versionFile(folder, handIn.name, work);
    if (fs.existsSync(file)) writeAtomic(versionFile(out, name, work), fs.readFileSync(file));
  }
  writeHandIn(out, addDeliveries(readHandIn(out, name), { ...handIn, name }));
}

/** Merges a whole set of shards into `out`, and gives the names of their hand-ins. Nothing is written unless they all belong together. */
export function mergeShards(folders: string[], out: string, settings?: LastSettings): string[] {
  const receipts = folders.flatMap(readReceipts);
  const [first] = receipts;
  const differences = {
    count: "split the class in different ways. Remove the old shards",
    setup:
      "were graded with different course files, seeds or versions of mtlab. Give each the same MTLAB_SEED and --course",
    roster: "were given different submissions. Give each the whole class",
  } as const;
  for (const key of ["count", "setup", "roster"] as const) {
    const odd = receipts.find((receipt) => receipt[key] !== first[key]);
    if (odd) throw new UserError(`The shards in ${first.folder} and ${odd.folder} ${differences[key]}.`);
  }
  const parts = Array.from({ length: first.count }, (_, place) => {
    const receipt = receipts.find(({ index }) => index === place + 1);
    if (!receipt)
      throw new UserError(
        `Shard ${place + 1}/${first.count} is missing or has not finished. Grade it, then merge again.`,
      );
    const theirs = receipt.students.flatMap((name) => readHandIn(receipt.folder, name) ?? []);
    if (theirs.length === receipt.students.length) return theirs.map((handIn) => ({ ...receipt, handIn }));
    throw new UserError(
      `${receipt.folder} lacks some of the records of shard ${place + 1}/${first.count}. Copy the whole folder.`,
    );
  }).flat();
  if (settings) writeSettings(out, settings);
  const names = namesIn(
    readLedger(out),
    parts.map(({ handIn }) => handIn),
  );
  parts.forEach(({ folder, handIn }, i) => addFromShard(folder, handIn, out, names[i]));
  return names;
}
