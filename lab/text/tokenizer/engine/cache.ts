// Makes large batches two to four times as quick: the engine encodes each distinct chunk once, and texts are put together from those.
// The results are the engine's own. Wherever that is in doubt, it gets the whole text.
import { cutsAtSpaces, detached, isVisible, chunkEnd } from "../pipeline/chunks";
import type { TokenizerJson } from "../pipeline/types";
import { type Engine, openEngine, type RawTokens } from "./engine";
import { literally } from "./settings";

/** A chunk from inside a text is encoded behind this word, since pipelines treat a text's start differently. */
const PREFIX = "a";

const MAX_CACHED_CHUNKS = 100_000;
const MAX_CHUNK_LENGTH = 64;

/** A text whose ids are known. Few callers want more, so the engine gets the whole text only when one does. */
class CachedTokens implements RawTokens {
  #whole?: RawTokens;

  constructor(
    readonly ids: number[],
    private readonly text: string,
    private readonly engine: Engine,
  ) {}

  details(): ReturnType<RawTokens["details"]> {
    return (this.#whole ??= this.engine.encode(this.text)).details();
  }
}

function canCache({ normalizer, pre_tokenizer, model, added_tokens }: TokenizerJson): boolean {
  if (model.type === "BPE" && model.dropout) return false;
  if (model.type === "Unigram" && model.unk_id === null) return false; // it might fail on the prefix
  // A text with an added token goes to the engine whole, so those must be plain to see, and apart from the prefix.
  if (
    added_tokens.some(
      ({ content, normalized }) => (normalized && normalizer) || content.split(" ")[0] === PREFIX,
    )
  )
    return false;
  return cutsAtSpaces({ normalizer, preTokenizer: pre_tokenizer });
}

/** As `openEngine`, with the same results. */
export function openCachingEngine(file: TokenizerJson, name: string): Engine {
  const engine = openEngine(file, name);
  if (!canCache(file)) return engine;
  const addedToken = literally(...file.added_tokens.map(({ content }) => content));
  // A text's first chunk starts with a visible character and every other with a space, so one map serves both.
  const cache = new Map<string, number[]>();

  function idsOf(chunk: string, isFirst: boolean): number[] {
    let ids = cache.get(chunk);
    if (ids) return ids;
    ids = isFirst
      ? engine.encode(chunk).ids
      : engine.encode(PREFIX + chunk).ids.slice(idsOf(PREFIX, true).length);
    if (cache.size > MAX_CACHED_CHUNKS) cache.clear();
    if (chunk.length <= MAX_CHUNK_LENGTH) cache.set(detached(chunk), ids);
    return ids;
  }

  function encode(text: string): RawTokens {
    if (!isVisible(text.charCodeAt(0)) || text.search(addedToken) >= 0) return engine.encode(text);
    const ids: number[] = [];
    for (let start = 0, end; start < text.length; start = end) {
      end = chunkEnd(text, start);
      for (const id of idsOf(text.slice(start, end), start === 0)) ids.push(id);
    }
    return new CachedTokens(ids, text, engine);
  }

  return { ...engine, encode };
}
