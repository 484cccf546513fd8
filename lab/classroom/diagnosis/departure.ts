// The first step at which a search departs from a right one. Right searches batch and order their rows in many
// ways, but each must feed the decoder the beginnings that the reference feeds it, so those are what is compared.
import { least } from "d3-array";
import type { Row } from "../probe/table-decoder";
import type { Line } from "./verdict";

/** One call of the decoder's `step` or `select`, and the rows that it left. */
export interface DecoderCall {
  method: "step" | "select";
  rows: Row[];
  line?: Line;
}

export const HAS_STOPPED = "Yours has stopped by then.";

const keyOf = ({ sentence, fed }: Row): string => `${sentence}: ${fed}`;
const parentOf = ({ sentence, fed }: Row): Row => ({ sentence, fed: fed.slice(0, -1) });
const holds = ({ rows }: DecoderCall, row: Row): boolean => rows.some((it) => keyOf(it) === keyOf(row));
const tokensOf = ({ fed }: Row): string => `[${["BOS", ...fed.slice(1)].join(", ")}]`;

/** Every row that was fed, once. */
export function rowsFed(calls: DecoderCall[]): Row[] {
  const rows = calls.flatMap(({ method, rows }) => (method === "step" ? rows : []));
  return [...new Map(rows.map((row) => [keyOf(row), row])).values()];
}

/** `right` are the rows that the reference feeds, and `result` is what the search gave in the end. */
export function departure(
  calls: DecoderCall[],
  right: Row[],
  result: unknown,
): { says: string; line?: Line } {
  const own = rowsFed(calls);
  const [ownKeys, rightKeys] = [own, right].map((rows) => new Set(rows.map(keyOf)));
  const earliest = (rows: Row[]): Row | undefined => least(rows, ({ fed }) => fed.length);
  const stepOf = (row: Row): number => calls.findIndex((it) => it.method === "step" && holds(it, row));
  const at = ({ fed, sentence }: Row): string =>
    `Your run first departs from a right one at step ${fed.length} of sentence ${sentence}.`;

  const missing = earliest(right.filter((row) => !ownKeys.has(keyOf(row))));
  const strays = own.filter((row) => !rightKeys.has(keyOf(row)));
  if (!missing) {
    // A right search may go on feeding a finished row, but it returns nothing of that.
    const returned = JSON.stringify(result) ?? "";
    const extra = earliest(strays.filter(({ fed }) => new RegExp(`\\[${fed.slice(1)},\\d`).test(returned)));
    return extra
      ? {
          says: `${at(extra)} It goes on with ${tokensOf(extra)}, where a right run doesn't.`,
          line: calls[stepOf(extra)].line,
        }
      : {
          says: "The decoder is fed every row that a right run feeds it. So look at what you keep and return.",
        };
  }

  const wanted = `${at(missing)} A right run has a row that was fed ${tokensOf(missing)}`;
  const rivals = strays.filter(
    (it) => it.sentence === missing.sentence && it.fed.length === missing.fed.length,
  );
  const start = stepOf(parentOf(missing));
  const next = calls.findIndex((it, i) => i > start && it.method === "step");
  const selects = calls.slice(start + 1, next < 0 ? undefined : next);
  const dropping = selects.find((it) => missing.fed.length > 1 && !holds(it, parentOf(missing)));
  const misplaced = rivals.find(({ fed }) => fed.at(-1) === missing.fed.at(-1));
  if (misplaced) {
    const says = `${wanted}. Yours has ${tokensOf(misplaced)}: the newest token went to a row with another past.`;
    return { says, line: (selects.at(-1) ?? calls[stepOf(misplaced)]).line };
  }
  if (dropping)
    return { says: `${wanted}. Your \`select\` keeps no row that leads there.`, line: dropping.line };
  if (rivals.length > 0) {
    const [{ fed, sentence }] = rivals;
    const others = right.filter((it) => it.sentence !== sentence && it.fed.length === fed.length);
    const owner = others.find((it) => it.fed.at(-1) === fed.at(-1));
    const whose = owner ? `, with a token that sentence ${owner.sentence} is fed at that step` : "";
    return {
      says: `${wanted}. Yours has ${tokensOf(rivals[0])}${whose}.`,
      line: calls[stepOf(rivals[0])].line,
    };
  }
  return next < 0
    ? { says: `${wanted}. ${HAS_STOPPED}`, line: calls[start]?.line }
    : { says: `${wanted}. Yours has none.`, line: (selects.at(-1) ?? calls[next]).line };
}
