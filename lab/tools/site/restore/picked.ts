// Reads what a student picks to restore: a backup or a submission, or what is left once Safari has unpacked one.
import { unzipSync } from "fflate";
import { UserError } from "../../../shared/errors";

/** By their paths in the course's folder. */
export type Files = Map<string, Uint8Array>;

const MAX_BYTES = 1e9;
const IGNORED = /\/$|(^|\/)(\.|__MACOSX|node_modules)/;

/** A folder that holds one student's work has `notebooks/`, or else has notebooks itself. */
function rootsOf(paths: string[]): { roots: string[]; isBare: boolean } {
  const outermost = (pattern: RegExp): string[] => {
    const found = [...new Set(paths.flatMap((path) => pattern.exec(path)?.[0] ?? []))];
    return found.filter((root) => !found.some((other) => other !== root && root.startsWith(other)));
  };
  const roots = outermost(/^(.*\/)?(?=notebooks\/[^/]+\.ipynb$)/);
  return {
    roots: roots.length > 0 ? roots : outermost(/^(.*\/)?(?=[^/]+\.ipynb$)/),
    isBare: roots.length === 0,
  };
}

/** Each of `picked` is a file with its path from the folder that was picked, or with its name. */
export async function readPicked(picked: [path: string, file: Blob][]): Promise<Files> {
  const what = picked.length === 1 ? picked[0][0] : "What you picked";
  const refusal = (why: string): Error => new UserError(`${what} ${why}. Nothing was changed.`);
  let bytes = 0;
  function isWanted(path: string, size: number): boolean {
    if (IGNORED.test(path.replaceAll("\\", "/"))) return false;
    if ((bytes += size) > MAX_BYTES) throw refusal("holds more than the limit of 1 GB");
    return true;
  }
  const hasNotebooks = picked.some(([path]) => path.endsWith(".ipynb"));
  const files: Files = new Map();
  for (const [path, file] of picked.filter(([path, { size }]) => isWanted(path, size))) {
    const content = new Uint8Array(await file.arrayBuffer());
    if (hasNotebooks || !/\.zip$/i.test(path)) files.set(path, content);
    else {
      try {
        const inside = unzipSync(content, { filter: (it) => isWanted(it.name, it.originalSize) });
        for (const name in inside) files.set(`${path}/${name.replaceAll("\\", "/")}`, inside[name]);
      } catch (error) {
        throw error instanceof UserError ? error : refusal("is not a whole zip");
      }
    }
  }

  const { roots, isBare } = rootsOf([...files.keys()]);
  if (roots.length === 0) throw refusal("is not a backup, a submission or a notebook of this course");
  if (roots.length > 1) throw refusal(`holds several copies (${roots.join(", ")}). Restore one at a time`);
  const [root] = roots;
  const inRoot = [...files].filter(([path]) => path.startsWith(root) && (!isBare || path.endsWith(".ipynb")));
  return new Map(
    inRoot.map(([path, content]) => [(isBare ? "notebooks/" : "") + path.slice(root.length), content]),
  );
}
