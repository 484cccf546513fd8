export interface PadOptions {
  padId: number;
  /** Where the padding goes. */
  side: "left" | "right";
  multipleOf: number;
}

export interface Padded {
  ids: number[][];
  /** 1 for a token of the row, 0 for padding. */
  attentionMask: number[][];
}

/** Pads all rows to the smallest multiple of `multipleOf` that holds the longest. */
export function padRows(rows: number[][], { padId, side, multipleOf }: PadOptions): Padded {
  // BEGIN SOLUTION
  const longest = Math.max(...rows.map((row) => row.length));
  const width = Math.ceil(longest / multipleOf) * multipleOf;
  const pad = (row: number[], filler: number): number[] => {
    const padding = new Array<number>(width - row.length).fill(filler);
    return side === "left" ? [...padding, ...row] : [...row, ...padding];
  };
  const ids = rows.map((row) => pad(row, padId));
  const ones = rows.map((row) => row.map(() => 1));
  return { ids, attentionMask: ones.map((row) => pad(row, 0)) };
  // END SOLUTION
}
