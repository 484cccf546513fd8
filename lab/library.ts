// The exports of "mtlab" that are the same in Node and in a browser. Whatever is here must keep working, so keep it small.
export * from "./toolkit";
export * as plot from "./plot";
export { check } from "./classroom/check/check";
export { markYourself } from "./classroom/check/mark-yourself";
export { recorded } from "./classroom/course/recorded";
export { earlierAnswers, yourSlots, yourTranslator } from "./classroom/answers/your-code";
export { admitPatient, type Fault, type Patient, type Treatment } from "./classroom/probe/patient";
export { decoderFrom } from "./classroom/probe/table-decoder";
export { todo } from "./classroom/probe/todo";
