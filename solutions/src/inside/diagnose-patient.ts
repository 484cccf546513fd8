import { tf, type Fault, type Model, type Patient, type Tensor } from "mtlab";
import { shiftTargets } from "../training/shift-targets";
import { smoothedLoss } from "../training/smoothed-loss";
import { transformer } from "../transformer/transformer";
import { endBias, targetSlip, type EncodedPair } from "./data-and-search-tests";
import { activationSize, decoderStream } from "./decoder-stream";
import { namedGradients, sizesByLayer } from "./gradients-by-layer";
import { updateRatios } from "./update-ratios";

/** A batch of pairs as tensors. The sources end in EOS, as the labels do. */
export function tensorsOfPairs(pairs: EncodedPair[]): { source: Tensor; target: Tensor; labels: Tensor } {
  const source = shiftTargets(pairs.map((pair) => pair.source)).labels;
  return { source, ...shiftTargets(pairs.map((pair) => pair.target)) };
}

export function lossOfPairs(model: Model, pairs: EncodedPair[]): Tensor {
  const { source, target, labels } = tensorsOfPairs(pairs);
  return smoothedLoss(transformer(model, source, target), labels, 0);
}

/** What your instruments show of a patient's first step, on its first four pairs. */
export function vitalSigns(patient: Patient): {
  activations: number[];
  gradients: Record<string, number>;
  updates: Record<string, number>;
} {
  return tf.tidy(() => {
    const [weights, pairs] = [patient.firstWeights(), patient.pairs.slice(0, 4)];
    const { source, target } = tensorsOfPairs(pairs);
    const gradients = namedGradients((given) => lossOfPairs(patient.modelOf(given), pairs), weights);
    return {
      activations: decoderStream(patient.modelOf(weights), source, target).map((it) =>
        activationSize(it, target),
      ),
      gradients: sizesByLayer(gradients),
      updates: updateRatios(weights, patient.newOptimizer()(weights, gradients)),
    };
  });
}

/** Which of the lesson's faults the patient has, or "none". */
export function diagnosePatient(patient: Patient): Fault {
  // BEGIN SOLUTION
  const { pairs, choose, vocabulary } = patient;
  if (pairs.some(({ source, target }) => String(source) === String(target) && source.length > 1))
    return "copied sources";
  if (targetSlip(pairs) !== 0) return "slipped lines";
  const bias = endBias(choose, vocabulary.size);
  if (Math.abs(bias) > 1) return bias > 0 ? "early end" : "late end";

  // Causes come before their effects: activations shape the gradients, and gradients the updates.
  const { activations, gradients, updates } = vitalSigns(patient);
  if (Math.max(...activations) > 20) return "loud layer";
  if (gradients["encoderLayers.0"] < gradients["decoderLayers.0"] / 300) return "faint encoder";
  const fastest = Math.max(...Object.values(updates));
  if (fastest > 0.3) return "hot layer";
  return fastest < 0.002 ? "cold optimizer" : "none";
  // END SOLUTION
}
