// Downloads that end with the whole, checked file or with none.
import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import type { Dispatcher } from "undici";
import { messageOf, UserError } from "../errors";
import { startProgress } from "../progress";
import { remove, writeAtomic } from "./write";

export interface Download<T> {
  /** What messages call the file. */
  name: string;
  /** Addresses of the same content, tried in turn. */
  urls: string[];
  /** A redirect to another site drops `Authorization`. */
  headers?: Record<string, string>;
  /** A longer answer can't be the file, and is cut off. */
  maxBytes: number;
  /** Checks the bytes, as with `checkHash`, and gives the result. If it throws, the next address is tried. */
  accept(bytes: Buffer): T;
  /** Ends the message if all fails: how to do without the network. */
  offlineHint: string;
  /** Ends it in place of that, if the server limits our requests. */
  limitHint?: string;
  /** A file that keeps what has arrived if all tries fail, so that the next download goes on from there. */
  keepIn?: string;
}

export interface Patience {
  /** Tries for each address. One that brings a download further doesn't count. */
  attempts?: number;
  /** The wait before the second round of tries. It doubles after each. */
  pauseMs?: number;
  /** How long a server may stay silent. */
  timeoutMs?: number;
}

/** An answer that asking again won't change. */
class Refusal extends Error {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

/** The Hub counts requests over five minutes. */
const LONGEST_WAIT_MS = 310_000;

/** A 429. `waitMs` is how long the server asks us to stay away, if it says. */
class RateLimit extends Error {
  readonly waitMs?: number;
  constructor(headers: Pick<Headers, "get">) {
    const stated = headers.get("retry-after") ?? /\bt=(\d+)/.exec(headers.get("ratelimit") ?? "")?.[1] ?? "";
    const waitMs = Math.max(
      0,
      /^\d+$/.test(stated) ? 1000 * Number(stated) : Date.parse(stated) - Date.now(),
    );
    super(`the server limits our requests (429)${waitMs ? ` for ${Math.ceil(waitMs / 1000)} s more` : ""}`);
    if (!Number.isNaN(waitMs)) this.waitMs = waitMs;
  }
}

/** The first bytes of a file. `version` holds its length and its ETag or date, so that no two files are spliced. */
interface Arrived {
  version: string;
  pieces: Uint8Array[];
  size: number;
}

const nothing = (): Arrived => ({ version: "", pieces: [], size: 0 });

/** What an earlier download kept: a line with the version, and then the bytes. */
function readKept(file: string | undefined): Arrived {
  if (!file || !fs.existsSync(file)) return nothing();
  const kept = fs.readFileSync(file);
  const start = kept.indexOf("\n") + 1;
  return {
    version: kept.toString("utf8", 0, start - 1),
    pieces: [kept.subarray(start)],
    size: kept.length - start,
  };
}

/** Every address failed. */
export class DownloadError extends UserError {
  /** The HTTP status, such as 404, if the last answer was a refusal. */
  status?: number;
}

/** curl's habit, which people rely on, lets a proxy be written without `http://`. */
function proxyFrom(...variables: string[]): string | undefined {
  const value = variables.map((name) => process.env[name] || process.env[name.toUpperCase()]).find(Boolean);
  return value && !value.includes("://") ? `http://${value}` : value;
}

/** Node's own fetch ignores the proxy variables. */
async function proxyDispatcher(): Promise<Dispatcher> {
  const { EnvHttpProxyAgent } = await import("undici");
  const options = {
    httpProxy: proxyFrom("http_proxy", "all_proxy"),
    httpsProxy: proxyFrom("https_proxy", "all_proxy"),
    // Many proxies allow tunnels for HTTPS only.
    proxyTunnel: false,
  };
  // undici 6 prints a warning that this class is experimental, which is of no use to our users.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return new EnvHttpProxyAgent(options);
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** Asks for the rest of the file, and adds to `arrived` whatever comes, also if it then fails. */
async function fetchBytes(
  url: string,
  { name, maxBytes, headers }: Download<unknown>,
  arrived: Arrived,
  timeoutMs: number,
): Promise<Buffer> {
  const { fetch } = await import("undici");
  const dispatcher = await proxyDispatcher();
  const silence = new AbortController();
  const timer = setTimeout(() => silence.abort(new Error(`no answer for ${timeoutMs / 1000} s`)), timeoutMs);
  let progress;
  try {
    const range = arrived.size > 0 ? { range: `bytes=${arrived.size}-` } : undefined;
    const response = await fetch(url, {
      dispatcher,
      headers: { ...headers, ...range },
      signal: silence.signal,
    });
    const { status } = response;
    const header = (key: string): string => response.headers.get(key) ?? "";
    if (status === 429) throw new RateLimit(response.headers);
    // The length of a compressed answer is not the file's.
    const [, from = 0, length = header("content-encoding") ? "" : header("content-length")] =
      /^bytes (\d+)-\d+\/(\d+)$/.exec(header("content-range")) ?? [];
    const version = `${length} ${header("etag") || header("last-modified")}`;
    if (
      status === 416 ||
      (status === 206 && (version !== arrived.version || Number(from) !== arrived.size))
    ) {
      Object.assign(arrived, nothing());
      throw new Error("the file changed during the download");
    }
    if (!response.ok || !response.body) {
      const message = `the server answered ${status} ${response.statusText}`;
      throw status >= 500 || status === 408 ? new Error(message) : new Refusal(message, status);
    }
    if (status !== 206) Object.assign(arrived, nothing(), { version });
    progress = startProgress(`Downloading ${name}`, Number(length) || undefined, arrived.size);
    for await (const piece of response.body) {
      if (arrived.size + piece.length > maxBytes) throw new Refusal("the answer is far larger than the file");
      arrived.pieces.push(piece);
      arrived.size += piece.length;
      timer.refresh();
      progress.update(arrived.size, `${(arrived.size / 1e6).toFixed(1)} MB`);
    }
    if (arrived.size < Number(length)) throw new Error("the server sent only a part");
    const bytes = Buffer.concat(arrived.pieces);
    Object.assign(arrived, nothing());
    return bytes;
  } finally {
    clearTimeout(timer);
    progress?.stop();
    // Of a file whose length isn't known, no rest can be asked for.
    if (!parseInt(arrived.version)) Object.assign(arrived, nothing());
    await dispatcher.destroy();
  }
}

/** fetch wraps every failure in "fetch failed". */
function rootCause(error: unknown): string {
  const { cause, code } = error as { cause?: unknown; code?: string };
  return cause ? rootCause(cause) : messageOf(error) || String(code);
}

/** Fetches a file into memory, so no half file can be left. Honours `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY`. */
export async function download<T>(
  file: Download<T>,
  { attempts = 3, pauseMs = 1000, timeoutMs = 20_000 }: Patience = {},
): Promise<T> {
  const { name, urls, accept, offlineHint, limitHint = "Try again later.", keepIn } = file;
  const failures = new Map<string, unknown>();
  const arrivals = urls.map((_, i) => (i === 0 ? readKept(keepIn) : nothing()));
  const hopeful = new Set(urls);
  let failed = 0;
  let furthest = arrivals[0].size;
  while (true) {
    for (const url of hopeful) {
      try {
        const bytes = await fetchBytes(url, file, arrivals[urls.indexOf(url)], timeoutMs);
        if (keepIn) remove(keepIn);
        return accept(bytes);
      } catch (error) {
        failures.set(url, error);
        if (error instanceof Refusal) hopeful.delete(url);
      }
    }
    const reached = Math.max(...arrivals.map(({ size }) => size));
    failed = reached > furthest ? 1 : failed + 1;
    furthest = Math.max(furthest, reached);
    const limit = [...failures.values()].find((error) => error instanceof RateLimit);
    const pause = pauseMs * 2 ** (failed - 1);
    const waitMs = limit ? Math.max(pauseMs, limit.waitMs ?? 4 * pause) : pause;
    if (hopeful.size > 0 && failed < (limit ? attempts + 2 : attempts) && waitMs <= LONGEST_WAIT_MS) {
      const cause = limit ? ": the server limits our requests" : "";
      console.error(`Could not get ${name}${cause}; trying again in ${Math.ceil(waitMs / 1000)} s.`);
      await sleep(waitMs);
      continue;
    }
    const [{ version, pieces, size }] = arrivals;
    // By its length alone, a file can't be told from a later one.
    const isKept = keepIn && size > 0 && /^\d+ ./.test(version);
    if (isKept)
      writeAtomic(keepIn, Buffer.concat([Buffer.from(`${version}\n`), ...pieces]), { isCopy: true });
    const causes = [...failures].map(([url, error]) => `  ${url}: ${rootCause(error)}`);
    const advice = limit
      ? limitHint
      : isKept
        ? "Run the command again to go on from where it stopped."
        : offlineHint;
    const last = [...failures.values()].at(-1);
    const message = [`Could not download ${name}.`, ...causes, advice].join("\n");
    throw Object.assign(new DownloadError(message), {
      status: last instanceof Refusal ? last.status : undefined,
    });
  }
}
