// A dataset on the Hugging Face Hub, by name. Only its data files are read: a dataset's script is never run.
import path from "node:path";
import { z } from "zod";
import { UsageError, UserError } from "../../shared/errors";
import { sha256 } from "../../shared/hash";
import { readJson } from "../../shared/json";
import { fetchOnce, hubCache, hubEndpoint, isHubName } from "../../shared/node/hub-repository";
import { remove } from "../../shared/node/write";
import { printable } from "../../shared/terminal";
import { openCorpus, type CorpusOptions } from "./open";
import type { Part } from "./pairs";
import type { OpenCorpus, Row } from "./rows";

export interface DatasetOptions extends CorpusOptions {
  datasetName?: string;
  datasetConfig?: string;
}

/** The addresses of the files, by configuration and by split. */
const listingSchema = z.record(z.string(), z.record(z.string(), z.array(z.string())));
type Listing = z.infer<typeof listingSchema>;
const repositorySchema = z.object({ siblings: z.array(z.object({ rfilename: z.string() })) });

const DATA_FILE = /\.(parquet|jsonl|csv|tsv|tmx)(\.gz)?$/i;
const MAX_BYTES = 2e9;

function partNamed(name: string): Part {
  if (/(^|[^a-z])(test|devtest|eval)/i.test(name)) return "test";
  return /(^|[^a-z])(valid|val(?![a-z])|dev(?![a-z]))/i.test(name) ? "valid" : "train";
}

/** The file at an address of the Hub, once it is in the cache. */
async function fetchFile(name: string, url: string): Promise<string | undefined> {
  const file = path.join(hubCache("datasets", name, "main"), sha256(url, 16));
  const offlineHint = "Without a network, copy the dataset's file and name it in place of --dataset-name.";
  const request = {
    repository: name,
    name: `${printable(url.split("/").slice(-2).join("/"))} of ${name}`,
    url,
  };
  return (await fetchOnce(file, { ...request, maxBytes: MAX_BYTES, offlineHint })) ? file : undefined;
}

/** The Hub's Parquet copy of a dataset or, where it has made none, the repository's own files. */
async function listFiles(name: string): Promise<Listing> {
  const ask = async (route: string): Promise<unknown> => {
    const file = await fetchFile(name, `${hubEndpoint()}/api/datasets/${name}${route}`);
    return file && readJson(file, 100e6, "Try again");
  };
  // For a dataset that it can't convert, the Hub answers with an error.
  const converted = listingSchema.safeParse(await ask("/parquet").catch(() => undefined)).data ?? {};
  if (Object.keys(converted).length > 0) return converted;
  const repository = repositorySchema.safeParse(await ask("")).data;
  if (!repository) throw new UserError(`The Hub has no dataset ${name}. Check the name.`);
  const listing: Listing = Object.create(null);
  for (const { rfilename: file } of repository.siblings.filter(({ rfilename }) =>
    DATA_FILE.test(rfilename),
  )) {
    const folders = file.split("/").slice(0, -1);
    const config =
      folders.find((folder) => !/^(data|train|test|valid(ation)?|dev)$/.test(folder)) ?? "default";
    const address = `${hubEndpoint()}/datasets/${name}/resolve/main/${file.split("/").map(encodeURIComponent).join("/")}`;
    ((listing[config] ??= {})[partNamed(file.replace(`${config}/`, ""))] ??= []).push(address);
  }
  if (Object.keys(listing).length > 0) return listing;
  throw new UserError(
    `${name} has no file of Parquet, JSON Lines, CSV, TSV or TMX, and mtlab runs no dataset's script.`,
  );
}

function chooseConfig(listing: Listing, options: DatasetOptions): Listing[string] {
  const { datasetName, datasetConfig, sourceLang, targetLang } = options;
  const names = Object.keys(listing);
  const likely = [
    `${sourceLang}-${targetLang}`,
    `${targetLang}-${sourceLang}`,
    names.length === 1 ? names[0] : "default",
  ];
  const chosen = (datasetConfig ? [datasetConfig] : likely).find((config) => names.includes(config));
  if (chosen) return listing[chosen];
  const some = printable(names.slice(0, 40).join(", ")) + (names.length > 40 ? ", …" : "");
  throw new UsageError(`Choose a configuration of ${datasetName} with --dataset-config: ${some}.`);
}

/** The rows of the splits in `kept` come first, each marked with its part. Without a training split, none is marked. */
export async function openDataset(name: string, options: DatasetOptions, kept: Part[]): Promise<OpenCorpus> {
  if (!isHubName(name))
    throw new UsageError(`${name} is no name on the Hub, such as Helsinki-NLP/opus_books.`);
  /** What arrived broken, or was not there yet, must not spoil the next try. */
  const forget = (error: unknown): never => {
    const cache = hubCache("datasets", name, "main");
    if (!(error instanceof UserError) || !/^The Hub has no|not a whole|not JSON/.test(error.message))
      throw error;
    remove(cache);
    throw new UserError(error.message.replaceAll(cache + path.sep, "The download "));
  };
  const splits = Object.entries(chooseConfig(await listFiles(name).catch(forget), options));
  const hasTraining = splits.some(([split]) => partNamed(split) === "train");
  const files = splits
    .flatMap(([split, urls]) => urls.map((url) => ({ url, part: hasTraining ? partNamed(split) : "train" })))
    .filter(({ part }) => part === "train" || kept.includes(part))
    .sort((a, b) => Number(a.part === "train") - Number(b.part === "train"));
  if (files.length === 0) throw new UserError(`${name} has no file in this configuration.`);

  async function open(url: string, given: CorpusOptions): Promise<OpenCorpus> {
    const file = await fetchFile(name, new URL(url, hubEndpoint()).href);
    if (file) return openCorpus([file], given);
    throw new UserError(`The Hub has no ${printable(url)}, though it lists it. Try again.`);
  }
  const first = await open(files[0].url, options).catch(forget);
  const { sourceLang, targetLang } = first;
  async function* rows(): AsyncGenerator<Row> {
    for (const [i, { url, part }] of files.entries()) {
      const corpus = i === 0 ? first : await open(url, { ...options, sourceLang, targetLang }).catch(forget);
      for await (const row of corpus.rows) yield part === "train" ? row : { ...row, part };
    }
  }
  return { ...first, rows: rows() };
}
