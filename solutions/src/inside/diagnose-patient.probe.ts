import { patients, probesOf, type Exercise } from "mtlab/authoring";
import { ward } from "./cases.probe";

const probe = probesOf<typeof import("./diagnose-patient")>();

export const exercise: Exercise = {
  title: "Diagnosis",
  points: 5,
  probes: [
    probe({
      name: "diagnosePatient",
      cases: ward,
      run: ({ diagnosePatient }, { seed }) => diagnosePatient(patients.admitPatient(seed)),
    }),
  ],
};
