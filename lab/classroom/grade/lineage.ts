// Tells whether a model descends from one that the course has shipped, without keeping that one's weights.
// Each matrix is projected onto 256 random directions, and the signs are kept (Charikar, 2002): two matrices
// differ in a share of their signs that is the angle between them, over π.
import { dequal } from "dequal";
import { z } from "zod";
import { readFormat } from "../../shared/formats";
import { host } from "../../shared/host";
import { formatJson } from "../../shared/json";
import { seededRandom } from "../../shared/random";
import { readOwnModel, SHIPPED_MODEL } from "../../storage/model-files";

const SKETCHES_VERSION = 1;
const BITS = 256;
/** Fine-tuning leaves cosines above 0.9. A model that only starts from the same random weights stays below 0.5. */
const SAME_COSINE = 0.7;

/** For each matrix, by its name, the signs in hexadecimal. */
export type Sketch = Record<string, string>;

const sketchesFile = (): string => host.packagePath("data", "course", "shipped-models.json");

/** Every weight is added to one direction, with a random sign. Only its own sign counts, so no huge value can hide the rest. */
function sketchMatrix(values: Float32Array): string {
  const [sums, random] = [new Float64Array(BITS), seededRandom("lineage")];
  for (const value of values) {
    const draw = Math.floor(2 * BITS * random());
    sums[draw >> 1] += draw & 1 ? Math.sign(value) : -Math.sign(value);
  }
  return BigInt(`0b${Array.from(sums, (sum) => Number(sum > 0)).join("")}`).toString(16);
}

export function sketchModel(folder: string): Sketch {
  const { arrays } = readOwnModel(folder);
  const matrices = Object.entries(arrays).filter(([, { shape }]) => shape.length === 2);
  return Object.fromEntries(matrices.map(([name, { values }]) => [name, sketchMatrix(values)]));
}

/** For each of the ancestor's matrices, how near the closest of the model's is. So renumbering layers hides nothing. */
function nearness(sketch: Sketch, ancestor: Sketch): number[] {
  const cosine = (a: string, b: string): number => {
    const differing = (BigInt(`0x${a}`) ^ BigInt(`0x${b}`)).toString(2).replaceAll("0", "").length;
    return Math.abs(Math.cos((Math.PI * differing) / BITS));
  };
  return Object.values(ancestor).map((old) =>
    Math.max(...Object.values(sketch).map((own) => cosine(old, own))),
  );
}

/** Whether a quarter of the ancestor's matrices are still there, as they are if only its encoder was kept. */
export function descendsFrom(sketch: Sketch, ancestor: Sketch): boolean {
  const cosines = nearness(sketch, ancestor);
  return 4 * cosines.filter((cosine) => cosine > SAME_COSINE).length >= cosines.length;
}

export function shippedSketches(): Sketch[] {
  const schema = z.object({
    version: z.literal(SKETCHES_VERSION),
    models: z.array(z.record(z.string(), z.string())),
  });
  return readFormat(sketchesFile(), {
    version: SKETCHES_VERSION,
    schema,
    maxBytes: 1e6,
    cure: "Restore it with git",
  }).models;
}

/** Adds the model of data/model to those that are known, unless it is among them. None is ever taken out. */
export function recordShippedModel(): void {
  const [models, sketch] = [shippedSketches(), sketchModel(SHIPPED_MODEL)];
  if (!models.some((known) => dequal(known, sketch)))
    host.write(sketchesFile(), formatJson({ version: SKETCHES_VERSION, models: [...models, sketch] }));
}
