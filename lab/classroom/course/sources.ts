// A course's sources: the files below its solutions/src, laid over the kit's.
import { sha256 } from "../../shared/hash";
import { host } from "../../shared/host";
import { readText } from "../../shared/text";

/** Files go by their paths below solutions/src, such as `attention/masks.ts`. */
export interface Sources {
  folder: string;
  names: string[];
  /** The files of an instructor's course, and those of the kit. Each has its text. */
  own: Map<string, string>;
  kit: Map<string, string>;
  read(name: string): string | undefined;
  /** Changes whenever any file does. */
  digest: string;
}

function filesOf(folder: string): Map<string, string> {
  const root = host.path.join(folder, "solutions", "src");
  const names = host
    .list(root)
    .flatMap((topic) => host.list(host.path.join(root, topic)).map((it) => `${topic}/${it}`));
  const sources = names.filter((name) => /^[^.].*\/[^.].*\.(ts|md)$/.test(name));
  return new Map(sources.map((name) => [name, readText(host.path.join(root, name))]));
}

export function readSources(folder: string): Sources {
  const kit = filesOf(host.packagePath());
  const own = folder === host.packagePath() ? new Map<string, string>() : filesOf(folder);
  return {
    folder,
    names: [...new Set([...kit.keys(), ...own.keys()])].sort(),
    own,
    kit,
    read: (name) => own.get(name) ?? kit.get(name),
    digest: sha256(JSON.stringify([[...own], [...kit]]), 16),
  };
}
