import { probesOf, type Exercise } from "mtlab/authoring";

/** `probesOf` for this lesson, in which no answer may use the library's gradients. */
export function ownGradientProbes<Answers>(): ReturnType<typeof probesOf<Answers>> {
  const probe = probesOf<Answers>();
  return (given): Exercise["probes"][number] => probe({ ...given, forbidGradients: true });
}
