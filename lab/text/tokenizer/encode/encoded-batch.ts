// From texts' tokens to a batch: truncate, add special tokens, pad.
import type { Span } from "../engine/engine";
import type { Padding } from "./encode-options";
import { addedSegment, Encoding, type Segment, totalLength } from "./encoding";
import { addedCount, arrange, type Layout } from "./layout";
import type { TextTokens } from "./texts";
import { furtherChoices, lengthsToKeep, type Truncation, windowsOf } from "./truncation";

/** Encodings side by side. Each column has one row for each encoding. */
export class Batch {
  constructor(
    readonly encodings: Encoding[],
    /** For each row, the index of the text that it came from. With `overflow`, a text may give several rows. */
    readonly textIndices: number[],
    /** The ids of the `targets`, if any were given: one row for each target. */
    readonly labels?: number[][],
  ) {}

  get ids(): number[][] {
    return this.encodings.map((encoding) => encoding.ids);
  }
  get tokens(): string[][] {
    return this.encodings.map((encoding) => encoding.tokens);
  }
  get offsets(): Span[][] {
    return this.encodings.map((encoding) => encoding.offsets);
  }
  get typeIds(): number[][] {
    return this.encodings.map((encoding) => encoding.typeIds);
  }
  get attentionMask(): number[][] {
    return this.encodings.map((encoding) => encoding.attentionMask);
  }
  get specialTokensMask(): number[][] {
    return this.encodings.map((encoding) => encoding.specialTokensMask);
  }
}

export interface Plan {
  layout: Layout;
  truncation?: Required<Truncation>;
  padding?: Padding & { id: number; token: string; typeId: number };
}

/** One input's first window, and the way to the others, which few callers want. */
interface Row {
  segments: Segment[];
  further?: () => Segment[][];
}

function truncate(texts: TextTokens[], { layout, truncation }: Plan): Row {
  if (!truncation)
    return {
      segments: arrange(
        layout,
        texts.map((text) => ({ text, start: 0, end: text.ids.length })),
      ),
    };
  const sizes = lengthsToKeep(
    texts.map(({ ids }) => ids.length),
    addedCount(layout, texts.length),
    truncation,
  );
  const windows = texts.map((text, i) => windowsOf(text, sizes[i], truncation));
  return {
    segments: arrange(
      layout,
      windows.map(([first]) => first),
    ),
    further: () => furtherChoices(windows).map((choice) => arrange(layout, choice)),
  };
}

/** Gives the function that brings a row to the batch's length. */
function padderFor(rows: Row[], { padding }: Plan): (segments: Segment[]) => Segment[] {
  if (!padding) return (segments) => segments;
  const { multipleOf = 1, id, token, typeId } = padding;
  const least =
    padding.length ?? rows.reduce((longest, row) => Math.max(longest, totalLength(row.segments)), 0);
  const length = Math.ceil(least / multipleOf) * multipleOf;
  return (segments) => {
    const missing = length - totalLength(segments);
    if (missing <= 0) return segments;
    const filler = addedSegment(
      "padding",
      new Array(missing).fill(id),
      new Array(missing).fill(token),
      typeId,
    );
    return padding.side === "left" ? [filler, ...segments] : [...segments, filler];
  };
}

/** One encoding for each input, which is one text or a pair. */
export function assemble(inputs: TextTokens[][], plan: Plan): Encoding[] {
  const rows = inputs.map((texts) => truncate(texts, plan));
  const pad = padderFor(rows, plan);
  return rows.map(
    ({ segments, further }) =>
      new Encoding(pad(segments), further && (() => further().map((window) => new Encoding(pad(window))))),
  );
}
