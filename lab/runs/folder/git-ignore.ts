// Students may hand in their runs' models by git, where one file that is too large stops the whole push.
import { host } from "../../shared/host";

export const GITHUB_BYTES = 100e6;
const RULES = "# GitHub refuses a file of over 100 MB, so git leaves this model out.\n*\n";

/** Keeps git out of a model's folder for as long as the model is too large. Anyone else's `.gitignore` stays. */
export function ignoreIfLarge(folder: string, bytes: number): void {
  const file = host.path.join(folder, ".gitignore");
  if (host.kindOf(file) && new TextDecoder().decode(host.readBytes(file)) !== RULES) return;
  if (bytes > GITHUB_BYTES) host.write(file, RULES);
  else if (host.kindOf(file)) host.remove(file);
}
