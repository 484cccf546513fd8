// Tokenizers by name from the Hugging Face Hub. Each is fetched once, into the user's private folder.
import fs from "node:fs";
import path from "node:path";
import { messageOf, UserError } from "../../../shared/errors";
import {
  fetchFromHub,
  hubCache,
  hubEndpoint,
  isHubName,
  isHubOffline,
} from "../../../shared/node/hub-repository";
import { remove, rename, writeAtomic } from "../../../shared/node/write";
import type { Tokenizer } from "../core/tokenizer";
import { MAX_TOKENIZER_BYTES } from "../core/tokenizer-json";
import { loadTokenizer, VOCABULARY_FILES } from "./load";

export interface HubOptions {
  /** A branch, a tag or a commit. Default `main`. */
  revision?: string;
  /** For a private or gated model. Default: the variable `HF_TOKEN`, or the token of `hf auth login`. */
  token?: string;
  /** Fetches the files again although they are cached. */
  refresh?: boolean;
}

export const SIDE_FILES = [
  "tokenizer_config.json",
  "special_tokens_map.json",
  "added_tokens.json",
  "chat_template.jinja",
];
const BY_HAND = "Without a network, copy the model's tokenizer files into a folder and call loadTokenizer.";

/** Fetches a model's tokenizer files from under `address` into `folder`. */
async function fetchFiles(
  name: string,
  address: string,
  folder: string,
  token: string | undefined,
): Promise<void> {
  const fetchIfThere = async (file: string): Promise<boolean> => {
    const bytes = await fetchFromHub({
      repository: name,
      name: `${file} of ${name}`,
      url: `${address}/${file}`,
      token,
      maxBytes: MAX_TOKENIZER_BYTES,
      offlineHint: BY_HAND,
    });
    if (bytes) writeAtomic(path.join(folder, file), bytes);
    return bytes !== undefined;
  };
  for (const file of VOCABULARY_FILES) {
    if (!(await fetchIfThere(file))) continue;
    for (const other of file === "vocab.json" ? ["merges.txt", ...SIDE_FILES] : SIDE_FILES)
      await fetchIfThere(other);
    return;
  }
  throw new UserError(
    `The Hub has no tokenizer at ${address}: none of ${VOCABULARY_FILES.join(", ")} is there. Check the name and the revision.`,
  );
}

/** Loads a tokenizer such as `google-bert/bert-base-uncased`. Honours `HF_ENDPOINT`, `HF_TOKEN` and `HF_HUB_OFFLINE`. */
export async function loadHubTokenizer(name: string, options: HubOptions = {}): Promise<Tokenizer> {
  const { revision = "main", token, refresh = false } = options;
  if (!isHubName(name)) {
    throw new UserError(
      `"${name}" is not a name on the Hub, such as openai-community/gpt2. For a file, call loadTokenizer.`,
    );
  }
  const folder = hubCache("hub", name, revision);
  const isOffline = isHubOffline();
  if (fs.existsSync(folder) && (isOffline || !refresh)) {
    return loadTokenizer(folder).catch((error: unknown) => {
      throw new UserError(`${messageOf(error)} Pass { refresh: true } to fetch ${name} again.`);
    });
  }
  if (isOffline) throw new UserError(`${name} is not cached, and HF_HUB_OFFLINE is set. ${BY_HAND}`);

  // The cache gets a folder only once all of it has arrived and has loaded.
  fs.mkdirSync(path.dirname(folder), { recursive: true });
  const partial = fs.mkdtempSync(`${folder}.partial-`);
  try {
    await fetchFiles(
      name,
      `${hubEndpoint()}/${name}/resolve/${encodeURIComponent(revision)}`,
      partial,
      token,
    );
    const tokenizer = await loadTokenizer(partial).catch((error: unknown) => {
      throw new UserError(messageOf(error).replaceAll(partial, `The Hub's ${name}`));
    });
    if (refresh) remove(folder);
    // Another process may have been quicker, with the same files.
    try {
      rename(partial, folder);
    } catch (error) {
      if (!fs.existsSync(folder)) throw error;
    }
    return tokenizer;
  } finally {
    remove(partial);
  }
}
