// What `import { … } from "mtlab/authoring"` gives: the means to write a lesson's probes, mistakes and hidden cases.
import "../shared/node/install-host";
export * from "../classroom/probe";
export type { ExtraCases } from "../classroom/diagnosis/hidden-cases";
export type { Variants } from "./variants";
