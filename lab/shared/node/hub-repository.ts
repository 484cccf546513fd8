// The Hugging Face Hub, as its own clients reach it: by `HF_ENDPOINT`, with the user's token, unless `HF_HUB_OFFLINE` is set.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UserError } from "../errors";
import { download, DownloadError, type Download } from "./download";
import { homePath } from "./paths";
import { writeAtomic } from "./write";

export const isHubName = (name: string): boolean => /^\w[\w.-]*(\/\w[\w.-]*)?$/.test(name);
export const hubEndpoint = (): string =>
  (process.env.HF_ENDPOINT || "https://huggingface.co").replace(/\/+$/, "");
const isOn = (variable: string): boolean => /^(1|on|yes|true)$/i.test(process.env[variable] ?? "");
export const isHubOffline = (): boolean => isOn("HF_HUB_OFFLINE");

/** The token that the Hub's Python client would send: from the environment, or else the one of `hf auth login`. */
function usualToken(): string | undefined {
  if (isOn("HF_HUB_DISABLE_IMPLICIT_TOKEN")) return undefined;
  const { HF_TOKEN, HUGGING_FACE_HUB_TOKEN, HF_TOKEN_PATH, HF_HOME, XDG_CACHE_HOME } = process.env;
  const home = HF_HOME || path.join(XDG_CACHE_HOME || "~/.cache", "huggingface");
  const file = (HF_TOKEN_PATH || path.join(home, "token")).replace(/^~(?=[\\/])/, os.homedir);
  return (
    HF_TOKEN ||
    HUGGING_FACE_HUB_TOKEN ||
    (fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "")
  ).trim();
}

/** Where the files of a repository are kept once they are fetched. */
export function hubCache(kind: "hub" | "models" | "datasets", name: string, revision: string): string {
  const folder = `${name.replace("/", "--")}@${encodeURIComponent(revision)}`;
  return homePath(kind, encodeURIComponent(hubEndpoint()), folder);
}

export interface HubRequest extends Pick<Download<unknown>, "name" | "maxBytes" | "offlineHint" | "keepIn"> {
  /** The repository's name. */
  repository: string;
  url: string;
  token?: string;
}

/** What the Hub has at an address, or undefined if it has nothing there. */
export async function fetchFromHub(request: HubRequest): Promise<Buffer | undefined> {
  const { repository, url, token = usualToken(), ...file } = request;
  if (isHubOffline())
    throw new UserError(`${file.name} is not cached, and HF_HUB_OFFLINE is set. ${file.offlineHint}`);
  const isOwn = url.startsWith(`${hubEndpoint()}/`);
  const headers: Record<string, string> = token && isOwn ? { authorization: `Bearer ${token}` } : {};
  const limitHint = `Wait a few minutes and run the command again.${token ? "" : " The Hub allows more after `hf auth login`, or with HF_TOKEN."}`;
  try {
    return await download({ ...file, urls: [url], headers, limitHint, accept: (bytes) => bytes });
  } catch (error) {
    const status = error instanceof DownloadError ? error.status : undefined;
    if (status === 404) return undefined;
    if (status !== 401 && status !== 403) throw error;
    throw new UserError(
      `The Hub refused ${repository} (${status}). Check the name. If it is private or gated, accept its terms on the Hub, and run \`hf auth login\` or set HF_TOKEN.${token ? " The token that was sent may have expired." : ""}`,
    );
  }
}

/** Fetches to `file` unless an earlier call has, and says whether the Hub has it. That it hasn't is remembered too. */
export async function fetchOnce(file: string, request: HubRequest): Promise<boolean> {
  const absent = path.join(path.dirname(file), ".absent", path.basename(file));
  if (fs.existsSync(file) || fs.existsSync(absent)) return fs.existsSync(file);
  const bytes = await fetchFromHub({ ...request, keepIn: `${file}.incomplete` });
  writeAtomic(bytes ? file : absent, bytes ?? "");
  return bytes !== undefined;
}
