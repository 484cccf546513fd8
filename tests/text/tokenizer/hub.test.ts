// The Hub's client, against a server on loopback.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import { afterAll, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { loadHubTokenizer } from "../../../lab/text/tokenizer/files/hub";
import { scratch } from "../../support/cli";
import { tinyBert } from "./samples";

const whole = JSON.stringify(tinyBert());
let files, requests, home;

const server = http.createServer((request, response) => {
  requests.push(request.url);
  const answer = files[request.url] ?? 404;
  if (typeof answer === "function") answer(request, response);
  else if (typeof answer === "number") response.writeHead(answer).end();
  else response.end(answer);
});
beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => void (server.close(), vi.unstubAllEnvs()));
beforeEach(() => {
  [requests, home] = [[], scratch()];
  const env = {
    HF_ENDPOINT: `http://127.0.0.1:${server.address().port}`,
    MTLAB_HOME: home,
    HF_TOKEN: "",
    HF_HUB_OFFLINE: "",
    no_proxy: "127.0.0.1",
  };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
});

const cached = () => fs.readdirSync(home, { recursive: true }).filter((file) => file.includes("@"));

test("follows redirects, fetches once, and then works offline", async () => {
  files = {
    "/a/b/resolve/main/tokenizer.json": (_, response) => response.writeHead(307, { location: "/blob" }).end(),
    "/blob": whole,
    "/a/b/resolve/main/tokenizer_config.json": '{ "model_max_length": 7 }',
  };
  expect((await loadHubTokenizer("a/b")).defaults.modelMaxLength).toBe(7);
  requests = [];
  expect(await (await loadHubTokenizer("a/b")).tokenize("playing")).toEqual(["play", "##ing"]);
  expect(requests).toEqual([]);

  files["/a/b/resolve/main/tokenizer_config.json"] = '{ "model_max_length": 8 }';
  expect((await loadHubTokenizer("a/b", { refresh: true })).defaults.modelMaxLength).toBe(8);
  vi.stubEnv("HF_HUB_OFFLINE", "1");
  expect((await loadHubTokenizer("a/b")).defaults.modelMaxLength).toBe(8);
  await expect(loadHubTokenizer("a/other")).rejects.toThrow(/not cached/);
});

test("takes a revision and a token, and falls back on vocab.txt", async () => {
  files = {
    "/a/b/resolve/refs%2Fpr%2F1/vocab.txt": (request, response) =>
      request.headers.authorization === "Bearer test-token"
        ? response.end("[UNK]\nhi\n")
        : response.writeHead(401).end(),
  };
  await expect(loadHubTokenizer("a/b", { revision: "refs/pr/1" })).rejects.toThrow(
    /refused a\/b \(401\).*HF_TOKEN/,
  );
  expect((await loadHubTokenizer("a/b", { revision: "refs/pr/1", token: "test-token" })).vocabSize).toBe(2);
});

test.each([
  ["no such model", {}, /has no tokenizer.*Check the name/],
  ["a login page", { "tokenizer.json": "<html>" }, /The Hub's a\/b.tokenizer.json is damaged or not JSON/],
  ["a failing side file", { "tokenizer.json": whole, "tokenizer_config.json": 500 }, /500[^]*loadTokenizer/],
  ["a broken connection", { "tokenizer.json": (request) => request.destroy() }, /Could not download/],
])("%s is explained, and leaves nothing in the cache", async (_, served, message) => {
  files = Object.fromEntries(
    Object.entries(served).map(([name, answer]) => [`/a/b/resolve/main/${name}`, answer]),
  );
  await expect(loadHubTokenizer("a/b")).rejects.toThrow(message);
  expect(cached()).toEqual([]);
});

test("a path is not a name", async () => {
  await expect(loadHubTokenizer("../tokenizer.json")).rejects.toThrow(/not a name on the Hub/);
  expect(requests).toEqual([]);
});
