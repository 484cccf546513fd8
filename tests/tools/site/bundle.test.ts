import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { bundle } from "../../../lab/tools/site/bundle";

test.each(["node:child_process", "net", "node:fs/promises"])(
  "%s, which has no stand-in, is an error",
  async (id) => {
    await expect(bundle(`import "${id}";`)).rejects.toThrow(`A browser has no ${id}.`);
  },
);

test("the reader of text works without Node", async () => {
  const script = await bundle(`import { startDecoding } from "../../shared/node/encoding.ts";
    globalThis.decode = (bytes) => startDecoding("x").write(Uint8Array.from(bytes), true);`);
  const { decode } = runInNewContext(`${script}; globalThis`, {
    TextDecoder,
    TextEncoder,
    atob,
    console: { error() {} },
  });
  const text = "Élève,Zoë Müller\r\n";
  const marked = `\ufeff${text}`;
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(marked),
    Buffer.from(marked, "utf16le"),
    Buffer.from(text, "latin1"),
  ])
    expect(decode(bytes)).toBe(text);
});
