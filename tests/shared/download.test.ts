// Every server here is on loopback.
import { createHash } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { checkHash } from "../../lab/shared/hash";
import { download } from "../../lab/shared/node/download";
import { scratch } from "../support/cli";

const BODY = "the whole file\n";
const servers = [];
vi.spyOn(console, "error").mockImplementation(() => {});

beforeEach(() => {
  for (const name of ["http_proxy", "https_proxy", "all_proxy", "no_proxy"]) {
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  }
});
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/** Answers the nth request with the nth handler, and later ones with the last. */
async function serve(...handlers) {
  const served = { count: 0 };
  const server = http.createServer((request, response) =>
    handlers[Math.min(served.count++, handlers.length - 1)](response, request),
  );
  servers.push(server);
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return Object.assign(served, { server, port, url: `http://127.0.0.1:${port}/file` });
}

const whole = (response) => response.end(BODY);
const status = (code, headers?) => (response) => response.writeHead(code, headers).end();
const half = (response) =>
  response.writeHead(200, { "content-length": BODY.length }).write("the", () => response.destroy());

function get(urls, timeoutMs = 60_000, keepIn?) {
  const accept = (bytes) =>
    checkHash(bytes, createHash("sha256").update(BODY).digest("hex"), "file").toString();
  return download(
    { name: "file", urls, maxBytes: 1000, accept, offlineHint: "Use --from.", keepIn },
    { pauseMs: 1, timeoutMs },
  );
}

test("tries again after a server's error and a broken connection", async () => {
  const site = await serve(status(503), half, whole);
  expect([await get([site.url]), site.count]).toEqual([BODY, 3]);
});

/** Sends `count` bytes from where the request asks, and then drops the connection if any are left. */
const some =
  (count, etag = '"a"', body = BODY) =>
  (response, { headers }) => {
    const from = Number(/\d+/.exec(headers.range ?? "0"));
    const range = from > 0 && { "content-range": `bytes ${from}-${body.length - 1}/${body.length}` };
    response.writeHead(range ? 206 : 200, { etag, "content-length": body.length - from, ...range });
    if (from + count >= body.length) response.end(body.slice(from));
    else response.write(body.slice(from, from + count), () => setTimeout(() => response.destroy(), 30));
  };

test("a dropped download goes on from where it was, as often as it gets further", async () => {
  const site = await serve(some(2));
  expect(await get([site.url])).toBe(BODY);
  expect(site.count).toBeGreaterThan(3);
});

test("what arrived is kept for the next download, and never joined to another file", async () => {
  const keepIn = path.join(scratch(), "part");
  const dropped = async (...first) =>
    expect(get([(await serve(some(3, ...first), status(503))).url], 60_000, keepIn)).rejects.toThrow(
      /go on from/,
    );
  await dropped();
  const rest = await serve(some(BODY.length - 3));
  expect([await get([rest.url], 60_000, keepIn), rest.count, fs.existsSync(keepIn)]).toEqual([
    BODY,
    1,
    false,
  ]);
  await dropped('"old"', BODY.toUpperCase());
  const file = {
    name: "file",
    urls: [(await serve(some(99))).url],
    maxBytes: 99,
    accept: String,
    offlineHint: "",
    keepIn,
  };
  expect(await download(file, { pauseMs: 1 })).toBe(BODY);
});

test("waits out a rate limit, and doesn't blame the network for one", async () => {
  const busy = status(429);
  expect(await get([(await serve(busy, busy, busy, status(429, { "retry-after": 0 }), whole)).url])).toBe(
    BODY,
  );
  for (const headers of [{ "retry-after": 3600 }, { ratelimit: '"resolvers";r=0;t=3600' }]) {
    const site = await serve(status(429, headers));
    await expect(get([site.url])).rejects.toThrow(/\(429\) for 3600 s more\nTry again later.$/);
    expect(site.count).toBe(1);
  }
});

test("goes on to the next address, and follows a redirect", async () => {
  const [gone, moved] = [await serve(status(404)), await serve(status(302, { location: "/new" }), whole)];
  expect(await get([gone.url, moved.url])).toBe(BODY);
});

test("gives each address's cause and the way without a network", async () => {
  const sites = [
    await serve(status(404)),
    await serve((response) => response.end("Log in")),
    await serve((response) => response.end("x".repeat(5000))),
    await serve(whole),
  ];
  sites[3].server.close();
  await expect(get(sites.map(({ url }) => url))).rejects.toThrow(
    /404.*\n.*SHA-256.*\n.*far larger.*\n.*ECONNREFUSED.*\nUse --from/,
  );
  expect(sites.map(({ count }) => count)).toEqual([1, 3, 1, 0]);
});

test("gives up on a server that falls silent", async () => {
  const site = await serve((response) => response.write("the"));
  await expect(get([site.url], 100)).rejects.toThrow(/no answer for 0.1 s/);
});

test("goes through HTTP_PROXY, unless NO_PROXY says not to", async () => {
  const [site, proxy] = [await serve(whole), await serve(whole)];
  const asked = [];
  proxy.server.on("request", ({ url, headers }) => asked.push([url, headers["proxy-authorization"]]));
  vi.stubEnv("HTTP_PROXY", `student:word@127.0.0.1:${proxy.port}`);
  expect([await get([site.url]), site.count]).toEqual([BODY, 0]);
  vi.stubEnv("NO_PROXY", "127.0.0.1");
  expect([await get([site.url]), site.count]).toEqual([BODY, 1]);
  expect(asked).toEqual([[site.url, `Basic ${btoa("student:word")}`]]);
});

test("asks HTTPS_PROXY for a tunnel, and reports its refusal", async () => {
  const [site, proxy] = [await serve(whole), await serve(whole)];
  proxy.server.on("connect", (_, client) => client.end("HTTP/1.1 403 Forbidden\r\n\r\n"));
  vi.stubEnv("https_proxy", `http://127.0.0.1:${proxy.port}`);
  await expect(get([site.url.replace("http:", "https:")])).rejects.toThrow(/Proxy response \(403\)/);
});

test("a token goes to its own site only, and a refusal's status reaches the caller", async () => {
  const elsewhere = await serve(status(404));
  const site = await serve(status(302, { location: elsewhere.url }));
  const tokens = [];
  for (const { server } of [site, elsewhere])
    server.on("request", ({ headers }) => tokens.push(headers.authorization));
  const file = { name: "file", urls: [site.url], maxBytes: 1000, accept: String, offlineHint: "" };
  await expect(download({ ...file, headers: { authorization: "Bearer test" } })).rejects.toMatchObject({
    status: 404,
  });
  expect(tokens).toEqual(["Bearer test", undefined]);
});
