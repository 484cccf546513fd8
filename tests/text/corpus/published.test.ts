import { zipSync } from "fflate";
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { expect, test, vi } from "vitest";
import { fetchCorpus } from "../../../lab/text/corpus/published";
import { mtlab, scratch } from "../../support/cli";
import { shared, testWith } from "../../support/outside";

testWith("shared")("mtlab data tatoeba gives exactly the six known files", () => {
  const cwd = scratch();
  const { stdout } = mtlab(["data", "tatoeba", "--json", "--from", shared("corpora")], { cwd });
  expect(JSON.parse(stdout).pairs).toEqual({ train: 162_154, valid: 1108, test: 2166 });
  const out = path.join(cwd, "data", "tatoeba");
  const hash = (name) =>
    createHash("sha256")
      .update(fs.readFileSync(path.join(out, name)))
      .digest("hex");
  expect(Object.fromEntries(fs.readdirSync(out).map((name) => [name, hash(name)]))).toEqual({
    "train.fr": "f863e577ab67ca8fac829d1d8336a8f0b8938b303e3773a2e8c1e1bfc5fe8d27",
    "train.en": "4bc31165225a0bc21a4747d6cfd81a846df29c9ff5f9b61543b17e95cd8f6e2d",
    "valid.fr": "2aed23896e7fe523bdb78a3f6125d738f8d098ea7de1ac44b69e7d72ecb3d2a5",
    "valid.en": "b7598e6d3c1db9f185412fe415d072b9a75d37b77f4db38129132ef127d936e6",
    "test.fr": "476ef372d93fcf47219f9b2be6593943c464b638a2d11f247f1dd0c86b3261e9",
    "test.en": "eb3c9257deacf1fd344a7f7f9eef0a3dee517ec5fb6ab094641c943101d9a315",
  });
});

testWith("shared")(
  "mtlab data multi30k can be run again, but replaces an edited file only when forced",
  () => {
    const out = scratch();
    const run = (...flags) =>
      mtlab(["data", "multi30k", "--out", out, "--json", "--from", shared("corpora"), ...flags]);
    expect(JSON.parse(run().stdout).pairs).toEqual({ train: 29_000, valid: 1014, test: 1000 });
    expect(run().status).toBe(0);
    fs.writeFileSync(path.join(out, "test.de"), "mine");
    expect(run().stderr).toMatch(/test\.de exists already.*--force/);
    expect(run("--force").status).toBe(0);
    expect(fs.readFileSync(path.join(out, "test.de"), "utf8")).toBe(
      fs.readFileSync(shared("corpora/multi30k/test_2016_flickr.lc.norm.tok.de"), "utf8"),
    );
  },
);

testWith("shared")(
  "a corpus downloads from a class's server, and its absence gives the offline hint",
  async () => {
    vi.stubEnv("no_proxy", "127.0.0.1");
    const server = http.createServer(({ url }, response) =>
      url.startsWith("/multi30k/")
        ? response.end(fs.readFileSync(shared("corpora/multi30k", path.basename(url))))
        : response.writeHead(404).end(),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    const address = `http://127.0.0.1:${server.address().port}/`;
    try {
      expect(await fetchCorpus("multi30k", address)).toEqual(
        await fetchCorpus("multi30k", shared("corpora")),
      );
      await expect(fetchCorpus("tatoeba", address)).rejects.toThrow(
        /404[^]*mtlab data tatoeba --from FOLDER/,
      );
    } finally {
      server.close().closeAllConnections();
    }
  },
);

test.each([
  [zipSync({ "fra.txt": Buffer.from("Hi.\tSalut.\n") }), /SHA-256/],
  [zipSync({ "other.txt": Buffer.from("x") }), /does not hold the expected fra\.txt/],
  [Buffer.from("PK\x03\x04 cut short"), /not a whole zip/],
])("a wrong zip is refused (%#)", async (bytes, message) => {
  const from = scratch();
  await expect(fetchCorpus("tatoeba", from)).rejects.toThrow(/no fra-eng\.zip in/);
  fs.writeFileSync(path.join(from, "fra-eng.zip"), bytes);
  await expect(fetchCorpus("tatoeba", from)).rejects.toThrow(message);
});
