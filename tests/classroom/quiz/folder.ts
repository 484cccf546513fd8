// A quiz's folder, without running a generator.
import { saveReplies, writeQuiz } from "../../../lab/classroom/records/quiz";

export const question = (more = {}) => ({
  ...{ kind: "bug", lesson: "04-attention", exercise: "masks", title: "Masks", isOwn: true },
  ...{
    prompt: "Where?",
    code: "a < b",
    options: ["Line 1", "Line 2", "Line 3"],
    key: "Line 2",
    reason: "So.",
  },
  ...more,
});

/** Each sheet has a question whose key is B, and one whose key is written. */
export function quizFolder(folder, students) {
  const questions = [
    question(),
    question({ kind: "predict", exercise: "attention", options: [], key: "[2, 3]" }),
  ];
  const quiz = {
    ...{ version: 1, title: "Quiz", grades: "..", plan: questions },
    choice: { questions: 2, lessons: [4], draw: 1, isOral: false },
    sheets: students.map((student, i) => ({ student, name: student, id: `QZ${i}`, questions })),
  };
  writeQuiz(folder, quiz);
  saveReplies(folder, quiz);
  return folder;
}
