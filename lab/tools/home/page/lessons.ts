// The home page: where to go on, today's practice, and how each lesson stands.
import { element } from "../../jupyter/element";
import { ideaList } from "./ideas";
import type { ExerciseView, LessonView, Overview, PathView, Place, PracticeView } from "./overview";
import { box, button, paragraphs, phrase } from "./parts";

/** What differs between JupyterLab, which has a terminal, and the site. The sentences are Markdown. */
export interface Wording {
  toRestore: string;
  toHandIn: string;
  saveCopy?(): void;
}

interface Actions extends Wording {
  go(place: Place): void;
  practise(): void;
}

const STATES = {
  passed: { word: "passed", sign: "✓" },
  failed: { word: "wrong", sign: "✗" },
  error: { word: "wrong", sign: "✗" },
  "not-written": { word: "open", sign: "○" },
  blocked: { word: "open", sign: "↑" },
  checking: { word: "checking", sign: "…" },
};

const HOW_TO = `1. Run each cell with **Shift+Enter**.
2. An exercise is a cell with a \`TODO\`. Replace the \`todo(…)\` line with your code, and run the cell.
3. Run the \`check\` below it. If your answer is wrong, the check says what you did. If you are stuck, unfold a hint.
4. **Save** (Ctrl+S). Later lessons use the answers that you saved in earlier ones.

You may add cells and helper functions of your own. Keep the names of the functions that an exercise asks for.`;

const wordOf = ({ status }: ExerciseView): string => STATES[status].word;

export const isFinished = ({ isBegun, exercises }: LessonView): boolean =>
  isBegun && exercises.every(({ status }) => status === "passed");

/** One that waits for another comes last. */
function nextOf({ exercises }: LessonView): ExerciseView | undefined {
  const left = exercises.filter((it) => ["wrong", "open"].includes(wordOf(it)));
  return left.find(({ status }) => status !== "blocked") ?? left.at(0);
}

/** The first lesson that is begun and not finished, or else the first after those that are finished. */
function currentLesson(all: LessonView[]): LessonView | undefined {
  const isLeft = (lesson: LessonView): boolean =>
    Boolean(lesson.place) && (lesson.exercises.length > 0 ? Boolean(nextOf(lesson)) : !lesson.isBegun);
  const later = all.slice(all.findLastIndex(({ isBegun }) => isBegun) + 1);
  return [...all.filter(({ isBegun }) => isBegun), ...later, ...all].find(isLeft);
}

function nextCard(lessons: LessonView[], { go, toHandIn, saveCopy }: Actions): HTMLElement {
  const lesson = currentLesson(lessons);
  const card = (...parts: (HTMLElement | false | undefined)[]): HTMLElement =>
    box("section", "card next", box("h2", "", "Next"), ...parts);
  const uncopied = lessons.findLast(({ lacksCopy }) => lacksCopy);
  if (uncopied && saveCopy)
    return card(
      box("p", "lead", `Finish lesson ${uncopied.number}: save a copy`),
      paragraphs(
        "Your answers are only in this browser, which may clear them. Safari does after a week away.",
      ),
      button("copy", "primary", saveCopy, "Save a copy"),
    );
  if (lessons.some(({ exercises }) => exercises.some((it) => it.status === "checking")) && !lesson?.isBegun)
    return card(paragraphs("Checking your saved answers…"));
  if (!lesson?.place) return card(paragraphs(`No exercise is left in your notebooks. ${toHandIn}`));
  const { place, isBegun, number, title } = lesson;
  const next = nextOf(lesson);
  return card(
    box("p", "lead", `Lesson ${number}: ${title}`),
    paragraphs(isBegun ? (next?.why ?? "") : lesson.summary),
    box(
      "div",
      "strip",
      !isBegun && button("start", "primary", () => go(place), `Start lesson ${number}`),
      next &&
        button("next", isBegun ? "primary" : "", () => go(next.place ?? place), `Go to “${next.title}”`),
    ),
    next &&
      box(
        "p",
        "quiet",
        "When you go straight to an exercise, first choose Run → Run All Above Selected Cell.",
      ),
  );
}

function practiceCard({ today, left, ideas, trouble }: PracticeView, { practise }: Actions): HTMLElement {
  const right = today.filter((result) => result !== "wrong").length;
  const firm = ideas.filter(({ strength }) => strength === "firm").length;
  const card = (...parts: (HTMLElement | false)[]): HTMLElement =>
    box("section", "card today", box("h2", "", "Today's practice"), ...parts);
  if (trouble) return card(box("p", "trouble", trouble));
  if (ideas.length === 0)
    return card(
      paragraphs("Once you have passed an exercise, you get five questions a day on your own code."),
    );
  const toDo =
    today.length === 0 ? `${left} questions on your own code` : `${today.length} done, ${left} to go`;
  return card(
    box("p", "lead", left > 0 ? toDo : `Done for today: ${right} of ${today.length} right`),
    paragraphs(
      `Ideas that are firm: ${firm} of ${ideas.length}.${left > 0 ? "" : " There are new questions tomorrow."}`,
    ),
    left > 0 &&
      button("practise", "primary", practise, today.length === 0 ? "Start practice" : "Go on practising"),
  );
}

function lessonRow(lesson: LessonView, { go, toRestore }: Actions): HTMLElement {
  const { number, title, minutes, isElective, after, isBegun, place, exercises, questions } = lesson;
  const counts = ["passed", "wrong", "open", "checking"].flatMap((word) => {
    const count = exercises.filter((it) => wordOf(it) === word).length;
    return count > 0 ? `${count} ${word === "checking" ? "being checked" : word}` : [];
  });
  const facts = [
    counts.join(", "),
    isBegun && questions.all > 0 && `${questions.answered} of ${questions.all} written questions answered`,
    !isBegun && minutes && `about ${minutes} minutes`,
    isElective && (after ? `elective, any time after lesson ${after}` : "elective"),
  ];
  const chip = (exercise: ExerciseView): HTMLElement =>
    Object.assign(
      button(
        `exercise ${exercise.id}`,
        `chip ${wordOf(exercise)}`,
        () => exercise.place && go(exercise.place),
        box("b", "", STATES[exercise.status].sign),
        ` ${exercise.title}`,
      ),
      { ariaLabel: `${exercise.title}: ${wordOf(exercise)}` },
    );
  const explained = exercises.filter(({ why }) => why && isBegun);
  const next = nextOf(lesson);
  const heading = `${number}. ${title}`;
  return box(
    "li",
    "lesson",
    box(
      "div",
      "strip spread",
      box("h3", "", place ? button(`lesson ${number}`, "link", () => go(place), heading) : heading),
      Object.assign(box("span", "meter", ...exercises.map((it) => box("i", wordOf(it)))), {
        ariaHidden: "true",
      }),
    ),
    paragraphs(place ? lesson.summary : `Its notebook is missing or can't be read. ${toRestore}`),
    box(
      "div",
      "strip spread",
      box("span", "quiet", facts.filter(Boolean).join(" · ")),
      next?.place && button(`next ${number}`, "link", () => go(next.place as Place), `Next: ${next.title}`),
    ),
    isBegun && box("div", "strip", ...exercises.map(chip)),
    ...explained.map((it) => box("p", "quiet", box("b", "", `${it.title}: `), phrase(it.why))),
  );
}

function pathCard({ title, about, numbers }: PathView, all: LessonView[], { go }: Actions): HTMLElement {
  const lessons = numbers.flatMap((number) => all.find((it) => it.number === number) ?? []);
  const hours = Math.round(lessons.reduce((sum, { minutes = 0 }) => sum + minutes, 0) / 60);
  const steps = lessons.map(({ number, title: name, place }) =>
    button(`path ${title} ${number}`, "chip", () => place && go(place), `${number}. ${name}`),
  );
  return box(
    "li",
    "lesson",
    box("h3", "", title),
    paragraphs(`${about} About ${hours} hours.`),
    box("div", "strip", ...steps),
  );
}

export function lessonsPage(
  { title, aim, deadlines, notes, lessons, paths, practice }: Overview,
  actions: Actions,
): HTMLElement {
  const isNew = !lessons.some(({ isBegun }) => isBegun);
  const howTo = paragraphs(`${HOW_TO}\n\n${actions.toHandIn}`);
  return box(
    "div",
    "",
    box("h1", "", title),
    isNew && paragraphs(aim),
    ...deadlines.map((it) => box("p", "", it)),
    ...notes.map((it) => box("p", "note", it)),
    box("div", "cards", nextCard(lessons, actions), practiceCard(practice, actions)),
    element("details", { open: isNew }, box("summary", "", "How a lesson works"), howTo),
    paths.length > 0 &&
      element(
        "details",
        { open: isNew },
        box("summary", "", "Which lessons to take"),
        box("ul", "lessons", ...paths.map((it) => pathCard(it, lessons, actions))),
      ),
    practice.ideas.length > 0 &&
      box("details", "", box("summary", "", "Which ideas are firm"), ideaList(practice)),
    box("h2", "", "Lessons"),
    box("ol", "lessons", ...lessons.map((lesson) => lessonRow(lesson, actions))),
  );
}
