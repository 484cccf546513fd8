// Runs the post-processor. Every kind comes down to a layout: an order of special tokens and texts.
import { demand, isId } from "../engine/soundness";
import { partsOf } from "../pipeline/parts";
import * as postProcessors from "../pipeline/post-processors";
import type { PostProcessor, TemplateItem } from "../pipeline/types";
import { addedSegment, type Segment } from "./encoding";
import { textSegment, type Trimming, type Window } from "./texts";

type Place = Segment | { kind: "place"; sequenceId: number; typeId: number };

export interface Layout {
  single: Place[];
  pair: Place[];
  trimming?: Trimming;
}

type SpecialTokens = Record<string, { ids: number[]; tokens: string[] }>;

/** BERT's and RoBERTa's processors are templates under another name. */
function asTemplate(part: PostProcessor): PostProcessor {
  if (part.type === "TemplateProcessing") return part;
  const pair = part.type === "BertProcessing" ? "cls $A sep $B:1 sep:1" : "cls $A sep sep $B sep";
  const entry = (name: string): unknown => {
    demand(Array.isArray(part[name]), `its post-processor has no ${name} token`);
    return { tokens: [part[name][0]], ids: [part[name][1]] };
  };
  return {
    ...postProcessors.template({ single: "cls $A sep", pair }),
    special_tokens: { cls: entry("cls"), sep: entry("sep") },
  };
}

function placesOf(template: PostProcessor, form: "single" | "pair"): Place[] {
  const items = template[form] as TemplateItem[];
  demand(Array.isArray(items), `its post-processor has no ${form} template`);
  const places = items.map((item): Place => {
    const { id, type_id } = Object.values(item ?? {})[0] ?? {};
    demand(isId(type_id), `its ${form} template has a damaged item, ${JSON.stringify(item)}`);
    if ("Sequence" in item) return { kind: "place", sequenceId: ["A", "B"].indexOf(id), typeId: type_id };
    const { ids, tokens } = (template.special_tokens as SpecialTokens | undefined)?.[id] ?? {};
    demand(
      Array.isArray(ids) && Array.isArray(tokens) && ids.length === tokens.length && ids.every(isId),
      `its post-processor has no id for the special token "${id}"`,
    );
    return addedSegment("special", ids, tokens, type_id);
  });
  const texts = new Set(places.flatMap((place) => (place.kind === "place" ? place.sequenceId : [])));
  demand(
    [...texts].sort().join() === (form === "single" ? "0" : "0,1"),
    `its ${form} template must hold ${form === "single" ? "$A, and no $B" : "both $A and $B"}`,
  );
  return places;
}

export function layoutOf(postProcessor: PostProcessor | null): Layout {
  const parts = partsOf(postProcessor);
  const templates = parts.filter((part) => part.type !== "ByteLevel").map(asTemplate);
  demand(templates.length <= 1, "more than one of its post-processors adds special tokens");
  const template = templates[0] ?? postProcessors.template({ single: "$A" });
  const trimmer = parts.find((part) => part.trim_offsets);
  return {
    single: placesOf(template, "single"),
    pair: placesOf(template, "pair"),
    trimming: trimmer && { addPrefixSpace: Boolean(trimmer.add_prefix_space) },
  };
}

export function withoutSpecialTokens(layout: Layout): Layout {
  const isText = (place: Place): boolean => place.kind === "place";
  return { ...layout, single: layout.single.filter(isText), pair: layout.pair.filter(isText) };
}

/** How many tokens the layout adds to one text, or to two. */
export function addedCount(layout: Layout, texts: number): number {
  return (texts === 1 ? layout.single : layout.pair).reduce(
    (sum, place) => sum + (place.kind === "place" ? 0 : place.length),
    0,
  );
}

/** Puts one window, or two, in their places. */
export function arrange(layout: Layout, windows: Window[]): Segment[] {
  return (windows.length === 1 ? layout.single : layout.pair).map((place) =>
    place.kind === "place"
      ? textSegment(windows[place.sequenceId], place.sequenceId, place.typeId, layout.trimming)
      : place,
  );
}

/** A copy in which each special token has the id that `idOf` gives. */
export function withTokenIds(postProcessor: PostProcessor, idOf: (token: string) => number): PostProcessor {
  const copy = structuredClone(postProcessor);
  for (const part of partsOf(copy)) {
    for (const entry of Object.values((part.special_tokens ?? {}) as SpecialTokens))
      entry.ids = entry.tokens.map(idOf);
    for (const entry of [part.cls, part.sep]) if (Array.isArray(entry)) entry[1] = idOf(entry[0]);
  }
  return copy;
}

/** The special tokens that a post-processor adds. */
export function tokensAddedBy(postProcessor: PostProcessor | null | undefined): string[] {
  return partsOf(postProcessor).flatMap((part) => [
    ...Object.values((part.special_tokens ?? {}) as SpecialTokens).flatMap((entry) => entry.tokens),
    ...[part.cls, part.sep].flatMap((entry) => (Array.isArray(entry) ? [entry[0] as string] : [])),
  ]);
}
