// Answers the live page's questions. A change of view alone doesn't run the model again.
import { z } from "zod";
import { UserError } from "../../shared/errors";
import type { ModelConfig } from "../../translation/model/config";
import type { Slots } from "../../translation/model/slots";
import type { Translator } from "../../runs/translator";
import { analyze, type Analysis, type Question } from "./analyze";
import { BEAM_SIZES } from "./live-page";
import { attentionPicture, treePicture, type View } from "./pictures";

export interface Answer extends Pick<Analysis, "translation" | "note"> {
  /** Only if the request says `withGreedy`. */
  greedy?: string;
  subwords: string[];
  steps: number;
  /** HTML, in which all text is escaped. */
  attention: string;
  tree: string;
}

function parse(
  request: unknown,
  { heads, encoderLayers, decoderLayers }: ModelConfig,
): Question & View & { withGreedy?: boolean } {
  const { data, error } = z
    .object({
      text: z.string(),
      withGreedy: z.boolean().optional(),
      beamSize: z
        .int()
        .min(1)
        .max(Math.max(...BEAM_SIZES)),
      lengthPenalty: z.number().min(0).max(10),
      kind: z.enum(["encoder", "decoder", "cross"]),
      layer: z.int().min(0),
      head: z.union([z.int().min(0).lt(heads), z.enum(["mean", "each"])]),
      step: z.int().min(1).optional(),
      width: z.number().min(0).max(100_000),
      height: z.number().min(0).max(100_000).default(100_000),
    })
    .refine(({ kind, layer }) => layer < (kind === "encoder" ? encoderLayers : decoderLayers), {
      path: ["layer"],
    })
    .safeParse(request);
  if (data) return data;
  throw new UserError(
    `The request's ${error.issues[0].path[0]?.toString() ?? "form"} doesn't fit this model. Reload the page.`,
  );
}

export function answerer(slots: Slots, translator: Translator): (request: unknown) => Promise<Answer> {
  let last: { key: string; analysis: Promise<Analysis> } | undefined;
  return async (request) => {
    const { text, beamSize, lengthPenalty, withGreedy, ...view } = parse(request, translator.config);
    const question = { text, beamSize, lengthPenalty };
    const key = JSON.stringify(question);
    if (last?.key !== key) last = { key, analysis: analyze(slots, translator, question) };
    const analysis = await last.analysis;
    const { source, translation, greedy, note, trees } = analysis;
    return {
      subwords: source.slice(0, -1),
      translation,
      greedy: withGreedy ? await greedy() : undefined,
      note,
      steps: trees.length,
      attention: attentionPicture(analysis, view),
      tree: treePicture(analysis, view),
    };
  };
}
