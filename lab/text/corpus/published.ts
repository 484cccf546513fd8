// The published corpora that `mtlab data NAME` knows. Their text is pinned by hash, so everyone gets the same files.
import { unzipSync } from "fflate";
import path from "node:path";
import { messageOf, UserError } from "../../shared/errors";
import { checkHash } from "../../shared/hash";
import { host } from "../../shared/host";
import { PARTS } from "./pairs";
import { splitPairs } from "./split";

/** Above the size of any of these files, packed or not. */
const MAX_BYTES = 30e6;

/** One file as its authors publish it. */
interface Original {
  name: string;
  urls: string[];
  sha256: string;
  /** For a zip: the file in it that the hash is of, in whichever folder. */
  member?: string;
}

export interface PublishedCorpus {
  sourceLang: string;
  targetLang: string;
  credit: string;
  originals: Original[];
  /** From the originals' text to the text of each `part.lang`. */
  arrange(texts: string[]): Record<string, string>;
}

const TATOEBA: PublishedCorpus = {
  sourceLang: "fr",
  targetLang: "en",
  credit: "Sentences by the contributors of tatoeba.org, from www.manythings.org/anki, under CC BY 2.0.",
  originals: [
    {
      name: "fra-eng.zip",
      member: "fra.txt",
      urls: [
        "http://d2l-data.s3-accelerate.amazonaws.com/fra-eng.zip",
        "https://storage.googleapis.com/download.tensorflow.org/data/fra-eng.zip",
      ],
      sha256: "0bb85dbaa1c896844649094d7eaf2e34bee34e84fe362b26ce7e8f2e12aae104",
    },
  ],
  arrange([text]) {
    const rows = text
      .split("\n")
      .filter(Boolean)
      .map((line) => line.split("\t"));
    const parts = splitPairs(rows.map(([english, french]) => ({ source: french, target: english })));
    return Object.fromEntries(
      PARTS.flatMap((part) => [
        [`${part}.fr`, parts[part].map((pair) => `${pair.source}\n`).join("")],
        [`${part}.en`, parts[part].map((pair) => `${pair.target}\n`).join("")],
      ]),
    );
  },
};

const MULTI30K_URL =
  "https://raw.githubusercontent.com/multi30k/dataset/a3d2e0d26b56f3846f66a952536ffed4e401d05a/data/task1/tok";
const MULTI30K_FILES = [
  ["train.en", "train.lc.norm.tok.en", "08925f8e0572bcd5a006702fc5fe20e2d77c6917d4eebd576fc20de6693c2119"],
  ["train.de", "train.lc.norm.tok.de", "cb5a23529b65ec2061f1dc446192a9c37382b63cc75f81a0be59d34894b3a505"],
  ["valid.en", "val.lc.norm.tok.en", "46573ce391ae227f1c72f873392436a20ef18e0a6d518098cfbd70b77c8572ec"],
  ["valid.de", "val.lc.norm.tok.de", "97232bd273eceb7207f689527386a97e4be2616b18ada47576bdaf96c8ae1f00"],
  [
    "test.en",
    "test_2016_flickr.lc.norm.tok.en",
    "5b7f32627cf99eced828311b955dae9800bb52bc8b91cf8b6526829e605b29d2",
  ],
  [
    "test.de",
    "test_2016_flickr.lc.norm.tok.de",
    "c6a33d39d48f9f510de147651316cd9d918e09ad0219df734a2f16b6baccacc4",
  ],
];

const MULTI30K: PublishedCorpus = {
  sourceLang: "en",
  targetLang: "de",
  credit:
    "Multi30k is for non-commercial research and teaching. Cite Elliott, Frank, Sima'an and Specia (2016).",
  originals: MULTI30K_FILES.map(([, name, sha256]) => ({ name, sha256, urls: [`${MULTI30K_URL}/${name}`] })),
  arrange: (texts) => Object.fromEntries(MULTI30K_FILES.map(([file], i) => [file, texts[i]])),
};

export const PUBLISHED = new Map([
  ["tatoeba", TATOEBA],
  ["multi30k", MULTI30K],
]);

function unzipMember(zip: Buffer, member: string, name: string): Buffer {
  let found = false;
  try {
    const files = unzipSync(zip, {
      filter: (entry) =>
        !found && (found = path.posix.basename(entry.name) === member && entry.originalSize <= MAX_BYTES),
    });
    if (found) return Buffer.from(Object.values(files)[0]);
  } catch (error) {
    throw new UserError(`${name} is not a whole zip file (${messageOf(error)}). Get it again.`);
  }
  throw new UserError(`${name} does not hold the expected ${member}. Get the original file.`);
}

/** The checked text in an original, which may have been unpacked, or have passed through Windows's line ends. */
function checkedText(bytes: Buffer, { member, sha256 }: Original, name: string): string {
  const content =
    member && bytes.toString("latin1", 0, 2) === "PK" ? unzipMember(bytes, member, name) : bytes;
  const text = content
    .toString("utf8")
    .replace(/^\ufeff/, "")
    .replaceAll("\r\n", "\n");
  checkHash(Buffer.from(text), sha256, name);
  return text;
}

/** Browsers unpack zips unasked, and a class's folder may hold each corpus in a folder of its own. */
function findOriginal(from: string, corpusName: string, { name, member, urls }: Original): string {
  const names = [name, `${name}.gz`, ...(member ? [member, path.join(path.parse(name).name, member)] : [])];
  const candidates = ["", corpusName].flatMap((folder) => names.map((file) => path.join(from, folder, file)));
  const found = [...(member ? [from] : []), ...candidates].find((file) => host.kindOf(file) === "file");
  if (!found) throw new UserError(`There is no ${name} in ${from}. Put it there; its address is ${urls[0]}`);
  return found;
}

/**
 * The text of each `part.lang` of a published corpus. The originals come from their public addresses, or from
 * `from`: a folder, or the address of a class's own server.
 */
export async function fetchCorpus(corpusName: string, from?: string): Promise<Record<string, string>> {
  const corpus = PUBLISHED.get(corpusName) as PublishedCorpus;
  const texts: string[] = [];
  for (const original of corpus.originals) {
    if (from && !/^https?:\/\//i.test(from)) {
      const file = findOriginal(from, corpusName, original);
      texts.push(checkedText(Buffer.from(host.readBytes(file, MAX_BYTES)), original, file));
      continue;
    }
    const { name } = original;
    const urls = from
      ? [name, `${corpusName}/${name}`].map((file) => `${from.replace(/\/$/, "")}/${file}`)
      : original.urls;
    const offlineHint =
      `Without a connection, copy ${corpus.originals.map((each) => each.name).join(", ")} into a folder and run\n` +
      `  mtlab data ${corpusName} --from FOLDER\nBehind a proxy, set HTTP_PROXY and HTTPS_PROXY.`;
    const accept = (bytes: Buffer): string => checkedText(bytes, original, name);
    const { download } = await import("../../shared/node/download");
    texts.push(await download({ name, urls, maxBytes: MAX_BYTES, accept, offlineHint }));
  }
  return corpus.arrange(texts);
}
