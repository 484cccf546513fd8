// Makes large batches quick: the engine encodes each distinct stretch once, and texts are put together from those.
// The results are the engine's own. Wherever that is in doubt, it gets the whole text.
import { cutsAtSpaces, detached, isSolid, stretchEnd } from "../pipeline/stretches";
import type { TokenizerJson } from "../pipeline/types";
import { type Engine, openEngine, type RawTokens } from "./engine";
import { literally } from "./settings";

/** A stretch from inside a text is encoded behind this word, since pipelines treat a text's start differently. */
const LEAD_IN = "a";

const MOST_REMEMBERED = 100_000;
const LONGEST_REMEMBERED = 64;

/** A text whose ids are known. Few callers want more, so the engine gets the whole text only when one does. */
class Joined implements RawTokens {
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

function canRemember({ normalizer, pre_tokenizer, model, added_tokens }: TokenizerJson): boolean {
  if (model.type === "BPE" && model.dropout) return false;
  if (model.type === "Unigram" && model.unk_id === null) return false; // it might fail on the lead-in
  // A text with an added token goes to the engine whole, so those must be plain to see, and apart from the lead-in.
  if (
    added_tokens.some(
      ({ content, normalized }) => (normalized && normalizer) || content.split(" ")[0] === LEAD_IN,
    )
  )
    return false;
  return cutsAtSpaces({ normalizer, preTokenizer: pre_tokenizer });
}

/** As `openEngine`, with the same results. */
export function openRememberingEngine(file: TokenizerJson, name: string): Engine {
  const engine = openEngine(file, name);
  if (!canRemember(file)) return engine;
  const addedToken = literally(...file.added_tokens.map(({ content }) => content));
  // A text's first stretch starts with a solid character and every other with a space, so one map serves both.
  const remembered = new Map<string, number[]>();

  function idsOf(stretch: string, isFirst: boolean): number[] {
    let ids = remembered.get(stretch);
    if (ids) return ids;
    ids = isFirst
      ? engine.encode(stretch).ids
      : engine.encode(LEAD_IN + stretch).ids.slice(idsOf(LEAD_IN, true).length);
    if (remembered.size > MOST_REMEMBERED) remembered.clear();
    if (stretch.length <= LONGEST_REMEMBERED) remembered.set(detached(stretch), ids);
    return ids;
  }

  function encode(text: string): RawTokens {
    if (!isSolid(text.charCodeAt(0)) || text.search(addedToken) >= 0) return engine.encode(text);
    const ids: number[] = [];
    for (let start = 0, end; start < text.length; start = end)
      for (const id of idsOf(text.slice(start, (end = stretchEnd(text, start))), start === 0)) ids.push(id);
    return new Joined(ids, text, engine);
  }

  return { ...engine, encode };
}
