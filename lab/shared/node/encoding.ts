// Between bytes and text: jschardet tells the encoding, and iconv-lite converts.
import iconv from "iconv-lite";
import { chardet } from "jschardet";
import path from "node:path";
import { UsageError, UserError } from "../errors";
import type { TextDecoding } from "../host";
import { printable } from "../terminal";

/** Given more to choose from, the detector takes every second short roster for another alphabet. */
const CANDIDATES = ["ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"];

/** A command may read a file twice: to check it before a long job, and to use it after. */
const warnedOf = new Set<string>();

/** iconv-lite's name for the encoding of `bytes`. What is not Unicode is in the one that the user has `named`. */
function encodingOf(bytes: Buffer, named?: string): string {
  const { encoding } = chardet.detect(bytes, { includeEncodings: CANDIDATES, maxBytes: bytes.length || 1 });
  if (encoding === "UTF-8-SIG") return "utf-8";
  if (encoding === "UTF-16") return bytes[0] === 0xfe ? "utf-16be" : "utf-16le";
  if (encoding === "Windows-1252") return named ?? "windows-1252";
  return encoding ?? named ?? "utf-8";
}

/** Starts decoding the file that messages call `name`. `named` is the user's `--encoding`. */
export function startDecoding(name: string, named?: string): TextDecoding {
  if (named !== undefined && !iconv.encodingExists(named)) {
    throw new UsageError(
      `"${named}" is not a known encoding. Try windows-1252, macintosh, utf-16le or shift_jis.`,
    );
  }
  let encoding = "ascii";
  let bom = false;
  let decoder = iconv.getDecoder("ascii");
  let held: Uint8Array = new Uint8Array();
  let previous: Uint8Array = new Uint8Array();

  function write(piece: Uint8Array, isLast: boolean): string {
    const bytes = Buffer.concat([held, piece]);
    // The first piece that is more than ASCII decides, so it must not end inside a character.
    if (encoding === "ascii") {
      const last = bytes.at(-1) ?? 0;
      const mustWait = !isLast && (last === 0 || last > 0x7f) && bytes.length < 1e6;
      held = mustWait ? bytes : new Uint8Array();
      if (mustWait || bytes.length === 0) return "";
      encoding = encodingOf(bytes, named);
      decoder = iconv.getDecoder(encoding as iconv.Encoding, { stripBOM: false });
      if (encoding === "windows-1252" && !named && !warnedOf.has(path.resolve(name))) {
        console.error(`${name} is not UTF-8: reading it as Windows-1252 (--encoding names another).`);
        warnedOf.add(path.resolve(name));
      }
    }
    let text = decoder.write(bytes) + ((isLast && decoder.end()) || "");
    if (previous.length === 0 && text.startsWith("\ufeff")) {
      bom = true;
      text = text.slice(1);
    }
    // U+FFFD stands for bytes that could not be decoded, unless the file itself has that character.
    const at = text.search(/[\0\ufffd]/);
    if (at >= 0 && (text.includes("\0") || !Buffer.concat([previous, bytes]).includes("\ufffd"))) {
      throw new UserError(
        `${name} is not ${encoding} text after "${printable(text.slice(Math.max(0, at - 40), at))}". ` +
          "Save it as text or CSV in UTF-8, or name its encoding, as in --encoding macintosh.",
      );
    }
    previous = bytes;
    return text;
  }

  return { write, format: () => ({ encoding: encoding === "ascii" ? "utf-8" : encoding, bom }) };
}

/** The bytes of `text` in an encoding, which must be able to spell all of it. */
export function encodeText(text: string, encoding: string, bom: boolean): Buffer {
  const bytes = iconv.encode(text, encoding as iconv.Encoding, { addBOM: bom });
  if (/^utf/i.test(encoding)) return bytes;
  const spelled = iconv.decode(bytes, encoding as iconv.Encoding);
  const lost = [...text].find((character) => character > "\x7f" && !spelled.includes(character));
  if (lost)
    throw new UserError(`"${lost}" can't be written in ${encoding}. Save the original file as UTF-8.`);
  return bytes;
}
