// The two ways in which tokenizers write bytes.

const isVisible = (byte: number): boolean => (byte > 0x20 && byte < 0x7f) || (byte > 0xa0 && byte !== 0xad);
const BYTES = Array.from({ length: 256 }, (_, byte) => byte);
const INVISIBLE = BYTES.filter((byte) => !isVisible(byte));

/** Byte level: a visible byte stands for itself, and the others move past U+00FF. So a space is `Ġ`. */
export const BYTE_CHARACTERS = BYTES.map((byte) =>
  String.fromCharCode(isVisible(byte) ? byte : 256 + INVISIBLE.indexOf(byte)),
);

/** Byte fallback: `<0x00>` to `<0xFF>`. */
export const BYTE_TOKENS = BYTES.map((byte) => `<0x${byte.toString(16).toUpperCase().padStart(2, "0")}>`);
