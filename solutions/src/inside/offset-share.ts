/** How much of its attention a head gives to the key `offset` places after the query. Each map is [query][key]. */
export function offsetShare(maps: number[][][], offset: number): number {
  // BEGIN SOLUTION
  const weights = maps.flatMap((map) => map.map((row, query) => row[query + offset]));
  const found = weights.filter((weight) => weight !== undefined);
  return found.length === 0 ? 0 : found.reduce((sum, weight) => sum + weight) / found.length;
  // END SOLUTION
}
