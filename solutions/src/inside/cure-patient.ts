import { type Fault, type Patient, type Treatment } from "mtlab";
import { encode } from "../transformer/transformer";
import { endBias, targetSlip } from "./data-and-search-tests";
import { activationSize } from "./decoder-stream";
import { tensorsOfPairs, vitalSigns } from "./diagnose-patient";

/** The treatment that cures a patient of this fault, and leaves the rest of it alone. */
export function curePatient(patient: Patient, fault: Fault): Treatment {
  // BEGIN SOLUTION
  const { pairs } = patient;
  const healthyRatio = 0.02; // of a first step in an encoder or decoder layer, as the healthy patients show
  if (fault === "none") return {};
  if (fault === "copied sources")
    return { pairs: pairs.filter((it) => String(it.source) !== String(it.target)) };
  if (fault === "slipped lines") {
    const slip = targetSlip(pairs);
    const paired = pairs.map(({ source }, i) => ({ source, target: pairs[i + slip]?.target }));
    return { pairs: paired.filter(({ target }) => target) };
  }
  if (fault === "early end" || fault === "late end")
    return { endBonus: -endBias(patient.choose, patient.vocabulary.size) };
  if (fault === "faint encoder") {
    const { source } = tensorsOfPairs(pairs.slice(0, 4));
    const memory = encode(patient.modelOf(patient.firstWeights()), source);
    return { volumes: { encoderNorm: 1 / activationSize(memory, source) } };
  }
  const { activations, updates } = vitalSigns(patient);
  if (fault === "loud layer") {
    const after = activations.findIndex((size) => size > 20);
    return { volumes: { [`decoderLayers.${after - 1}`]: 1 / activations[after] } };
  }
  const layers = Object.keys(updates);
  if (fault === "cold optimizer")
    return { rates: Object.fromEntries(layers.map((it) => [it, healthyRatio / updates["decoderLayers.0"]])) };
  const hottest = layers.reduce((best, layer) => (updates[layer] > updates[best] ? layer : best));
  return { rates: { [hottest]: healthyRatio / updates[hottest] } };
  // END SOLUTION
}
