// Stage 5 at work: how each decoder turns tokens into the pieces of a text.
import { z } from "zod";
import { BYTE_CHARACTERS } from "../pipeline/byte-alphabet";
import { type Builders, character, METASPACE, part, pattern, schemeOf } from "./settings";

type Step = (tokens: string[]) => string[];

const BYTE_OF = new Map(BYTE_CHARACTERS.map((letter, byte) => [letter, byte]));
const GLUED = [" .", " ?", " !", " ,", " ' ", " n't", " 'm", " do not", " 's", " 've", " 're"];

const each =
  (change: (token: string, index: number, all: string[]) => string): Step =>
  (tokens) =>
    tokens.map(change);

/** Drops the space before punctuation and English contractions. */
const cleanUp = (token: string): string =>
  GLUED.reduce(
    (text, spaced) => text.replaceAll(spaced, spaced === " do not" ? " don't" : spaced.trim()),
    token,
  );

const textOf = (bytes: number[]): string =>
  new TextDecoder("utf-8", { ignoreBOM: true }).decode(Uint8Array.from(bytes));

/** An added token may hold characters that stand for no byte. It is then plain text. */
function bytesOf(token: string): number[] {
  const bytes = Array.from(token, (letter) => BYTE_OF.get(letter));
  return bytes.includes(undefined) ? [...new TextEncoder().encode(token)] : (bytes as number[]);
}

function joinBytes(tokens: string[]): string[] {
  const runs: (string | number[])[] = [];
  for (const token of tokens) {
    const last = runs.at(-1);
    const hex = /^<0x([\da-fA-F]{2})>$/.exec(token)?.[1];
    if (hex && Array.isArray(last)) last.push(parseInt(hex, 16));
    else runs.push(hex ? [parseInt(hex, 16)] : token);
  }
  return runs.flatMap((run) => {
    if (!Array.isArray(run)) return run;
    const isText = new TextEncoder().encode(textOf(run)).join() === run.join();
    return isText ? textOf(run) : run.map(() => "\ufffd");
  });
}

const text = z.string();
const flag = z.boolean();
const count = z.int().min(0);

export const DECODERS: Builders<Step> = {
  Fuse: () => (tokens) => [tokens.join("")],
  ByteLevel: () => (tokens) => [textOf(tokens.flatMap(bytesOf))],
  ByteFallback: () => joinBytes,
  Replace: part({ pattern, content: text }, (it) =>
    each((token) => token.replace(it.pattern, () => it.content)),
  ),
  BPEDecoder: part({ suffix: text }, (it) =>
    each((token, i, all) => token.replaceAll(it.suffix, i === all.length - 1 ? "" : " ")),
  ),
  Metaspace: part(METASPACE, (it) =>
    each((token, i) => token.replaceAll(it.replacement, i === 0 && schemeOf(it) !== "never" ? "" : " ")),
  ),
  WordPiece: part({ prefix: text, cleanup: flag }, (it) =>
    each((token, i) => {
      if (i > 0) token = token.startsWith(it.prefix) ? token.slice(it.prefix.length) : ` ${token}`;
      return it.cleanup ? cleanUp(token) : token;
    }),
  ),
  CTC: part(
    { pad_token: text, word_delimiter_token: text, cleanup: flag },
    (it) => (tokens) =>
      tokens
        .filter((token, i) => token !== tokens[i - 1])
        .map((token) => token.replaceAll(it.pad_token, ""))
        .map((token) => (it.cleanup ? cleanUp(token).replaceAll(it.word_delimiter_token, " ") : token))
        .filter(Boolean),
  ),
  Strip: part({ content: character, start: count, stop: count }, ({ content, start, stop }) =>
    each((token) => {
      for (let i = 0; i < start && token.startsWith(content); i++) token = token.slice(content.length);
      for (let i = 0; i < stop && token.endsWith(content); i++) token = token.slice(0, -content.length);
      return token;
    }),
  ),
};
