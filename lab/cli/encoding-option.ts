import { Option } from "commander";

/** For every command that reads people's text: the reader's messages point to this flag. */
export function encodingOption(): Option {
  return new Option(
    "--encoding <name>",
    "the encoding of files that are not UTF-8, such as windows-1251 or macintosh",
  );
}
