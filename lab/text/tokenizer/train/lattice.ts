// All the ways to cut words into pieces, as a graph: a node between any two characters, and an edge for each
// place where a piece occurs. The words stand end to end, and no edge spans two, so one pass serves them all.

/** log(eᵃ + eᵇ), without leaving the range of floats. */
function logAdd(a: number, b: number): number {
  const [high, low] = a > b ? [a, b] : [b, a];
  return high - low > 30 ? high : high + Math.log1p(Math.exp(low - high));
}

/** One entry for each edge, ordered by `start`. */
export interface Edges {
  start: Int32Array;
  end: Int32Array;
  piece: Int32Array;
}

export class Lattice {
  /** `weights` has, for each node, the count of the word that goes on from it. */
  constructor(
    private edges: Edges,
    private readonly weights: Float64Array,
  ) {}

  /** The E step: how often each piece is used, if each cut of a word counts by its probability. */
  expectedCounts(logProbs: Float64Array): Float64Array {
    const { start, end, piece } = this.edges;
    const nodes = this.weights.length + 1;
    // The log-probability of all paths from the first node to this one, and from this one to the last.
    const before = new Float64Array(nodes).fill(-Infinity, 1);
    const after = new Float64Array(nodes).fill(-Infinity, 0, nodes - 1);
    for (let e = 0; e < piece.length; e++) {
      before[end[e]] = logAdd(before[end[e]], before[start[e]] + logProbs[piece[e]]);
    }
    const counts = new Float64Array(logProbs.length);
    for (let e = piece.length - 1; e >= 0; e--) {
      const onward = logProbs[piece[e]] + after[end[e]];
      after[start[e]] = logAdd(after[start[e]], onward);
      counts[piece[e]] += this.weights[start[e]] * Math.exp(before[start[e]] + onward - before[nodes - 1]);
    }
    return counts;
  }

  /** For each piece, the fewest other pieces that spell it. Infinity for a single character. */
  piecesToReplace(pieceCount: number): Float64Array {
    const { start, end, piece } = this.edges;
    const result = new Float64Array(pieceCount);
    for (let e = 0, firstAtNode = 0; e < piece.length; e++) {
      if (start[e] !== start[firstAtNode]) firstAtNode = e;
      if (result[piece[e]] !== 0) continue;
      // The shortest path between this edge's ends that doesn't take the edge.
      const fewest = new Array<number>(end[e] - start[e] + 1).fill(Infinity, 1).fill(0, 0, 1);
      for (let other = firstAtNode; other < piece.length && start[other] < end[e]; other++) {
        if (other === e || end[other] > end[e]) continue;
        const to = end[other] - start[e];
        fewest[to] = Math.min(fewest[to], fewest[start[other] - start[e]] + 1);
      }
      result[piece[e]] = fewest[fewest.length - 1];
    }
    return result;
  }

  /** Drops the edges of all other pieces. */
  keep(isKept: Uint8Array): void {
    const { start, end, piece } = this.edges;
    let size = 0;
    for (let e = 0; e < piece.length; e++) {
      if (!isKept[piece[e]]) continue;
      start[size] = start[e];
      end[size] = end[e];
      piece[size++] = piece[e];
    }
    this.edges = {
      start: start.subarray(0, size),
      end: end.subarray(0, size),
      piece: piece.subarray(0, size),
    };
  }
}
