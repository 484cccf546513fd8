// Draws a beam search as a tree. It holds no search of its own: it watches what one asks of its decoder.
import type { TreeNode } from "../../plot/tree";
import { UserError } from "../../shared/errors";
import { largest } from "../../shared/largest";
import type { Decoder } from "../model/types";
import { BOS, EOS } from "../../text/tokenizer/special";

export interface BeamTreeOptions {
  /** The beam size that the search uses. */
  beamSize: number;
  /** With the search's α, a hypothesis that has ended also shows the score by which it is ranked. */
  lengthPenalty?: number;
  /** How a token is written. */
  piece(id: number): string;
}

interface Branch {
  token: number;
  depth: number;
  score: number;
  /** The log-probabilities of the next token, if the search asked for them. */
  next?: Float32Array;
  children: Branch[];
}

function childOf(parent: Branch, token: number): Branch {
  const known = parent.children.find((child) => child.token === token);
  if (known) return known;
  const score = parent.score + (parent.next?.[token] ?? NaN);
  const child = { token, depth: parent.depth + 1, score, children: [] };
  parent.children.push(child);
  return child;
}

/** A decoder that works like `decoder`, and grows a branch below `root` for each token that it is fed. */
function watching(decoder: Decoder, root: Branch): Decoder {
  let rows: (Branch | undefined)[] = [undefined];
  return {
    maxLengths: decoder.maxLengths,
    step(tokens) {
      const logProbs = decoder.step(tokens);
      rows = rows.map((before, row) => {
        const branch = before ? childOf(before, tokens[row]) : root;
        branch.next = logProbs[row];
        return branch;
      });
      return logProbs;
    },
    select(kept) {
      decoder.select(kept);
      rows = Array.from(kept, (row) => rows[row]);
    },
    restart() {
      decoder.restart();
      rows = [undefined];
    },
  };
}

/** `EOS` is never fed. But the beam narrows by one for each hypothesis that ends, and those are the likeliest to. */
function addEndings(root: Branch, beamSize: number, maxLength: number): void {
  let level = [root];
  let places = beamSize;
  while (level.length > 0 && level[0].depth + 1 < maxLength) {
    const survivors = level.flatMap(({ children }) => children);
    const endings = level.map(({ score, next }) => score + (next?.[EOS] ?? -Infinity));
    for (const index of largest(endings, places - survivors.length)) childOf(level[index], EOS);
    level = survivors;
    places = survivors.length;
  }
}

const depthOf = ({ depth, children }: Branch): number => Math.max(depth, ...children.map(depthOf));

/**
 * Runs `search` on a decoder of one sentence, and gives its translation and, for `plot.tree`, a tree for each
 * step. A node's note is its hypothesis's score. Dead ends fade, and in the last tree the result stands out.
 */
export function beamTrees(
  decoder: Decoder,
  search: (decoder: Decoder) => number[][],
  { beamSize, lengthPenalty, piece }: BeamTreeOptions,
): { translation: number[]; trees: TreeNode[] } {
  if (decoder.maxLengths.length !== 1) {
    throw new UserError(`beamTrees draws one sentence, and this decoder has ${decoder.maxLengths.length}.`);
  }
  const [maxLength] = decoder.maxLengths;
  const root: Branch = { token: BOS, depth: 0, score: 0, children: [] };
  const [translation] = search(watching(decoder, root));
  addEndings(root, beamSize, maxLength);
  const path = [root];
  for (const token of [...translation, EOS].slice(0, maxLength))
    path.push(childOf(path[path.length - 1], token));

  const steps = depthOf(root);
  const draw = (branch: Branch, step: number): TreeNode => {
    const shown = branch.depth < step ? branch.children.toSorted((a, b) => b.score - a.score) : [];
    const children = shown.map((child) => draw(child, step));
    const isLeaf = branch.depth === step || branch.token === EOS;
    const isAlive = isLeaf || children.some(({ state }) => state !== "dropped");
    const isChosen = step === steps && path.includes(branch);
    const hasEnded = branch.token === EOS || branch.depth === maxLength;
    const scores = [
      branch.score,
      ...(lengthPenalty && hasEnded ? [branch.score / branch.depth ** lengthPenalty] : []),
    ];
    return {
      label: piece(branch.token),
      note: scores.map((score) => score.toFixed(2).replace("-", "−")).join(" → "),
      state: isChosen ? "chosen" : isAlive ? undefined : "dropped",
      children,
    };
  };
  return { translation, trees: Array.from({ length: steps }, (_, i) => draw(root, i + 1)) };
}
