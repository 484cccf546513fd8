// A written question in a course without a marker: once it is answered, it unfolds what a marker would have.
import { canDisplay, display } from "../../plot/display";
import { UserError } from "../../shared/errors";
import { host } from "../../shared/host";
import { type Catalog, catalogAround, type QuestionEntry } from "../course/catalog";
import { notebookFiles, readShelf } from "../answers/folder";
import { isAnswered, markSchemes, schemesName, writtenAnswers } from "../answers/written";
import { folderOf, runningNotebook } from "../answers/your-code";
import { readNotebook } from "../notebook/read";

const SAVE = "save the notebook (Ctrl+S), and run this cell again.";

/** A release has the schemes only if it is for self-study. The kit and an instructor's course have the answered lesson. */
function markingOf({ folder }: Catalog, { id, lesson }: QuestionEntry): { answer: string; scheme: string } {
  const file = [schemesName(lesson), `solutions/${lesson}.ipynb`]
    .map((name) => host.path.join(folder, name))
    .find(host.kindOf);
  const marking = file && markSchemes(readNotebook(file)).get(id);
  if (marking) return marking;
  throw new UserError("This copy of the course has no model answers. Your instructor marks what you write.");
}

/** What was saved for the question, in the lesson's notebook or in a copy of it. */
function savedAnswers(catalog: Catalog, folder: string, question: QuestionEntry): string[] {
  const lesson = catalog.lesson(question.lesson);
  const { notebooks } = readShelf(notebookFiles(folder));
  return notebooks.flatMap(
    ({ notebook }) => (lesson && writtenAnswers(notebook, lesson).get(question.id)) ?? [],
  );
}

function markdownFor(catalog: Catalog, question: QuestionEntry, written: string[], mark?: number): string {
  const { answer, scheme } = markingOf(catalog, question);
  if (written.length === 0) return `○ **No answer is saved yet.** Write yours in the cell above, ${SAVE}`;
  if (!written.some(isAnswered))
    return `○ **That is too short to be an answer.** Write at least a sentence, ${SAVE}`;
  const { id, points } = question;
  const closing =
    mark === undefined
      ? `**Now mark yourself,** from 0 to ${points}. Write your points into this cell, as in \`markYourself("${id}", ${points})\`, and run it again.`
      : `✓ **You gave yourself ${mark} of ${points}.** Save the notebook to keep that.`;
  return [`**A model answer.** ${answer}`, `**The mark scheme.** ${scheme}`, closing].join("\n\n");
}

/** Shows a question's model answer and mark scheme, once you have saved yours. Then add your points: `markYourself("why-scale", 2)`. */
export async function markYourself(id: string, points?: number): Promise<void> {
  const notebook = runningNotebook("markYourself");
  const catalog = catalogAround(notebook.folder);
  const question = catalog.question(id);
  if (!question) throw new UserError(`There is no written question called "${id}".`);
  if (points !== undefined && !(points >= 0 && points <= question.points))
    throw new UserError(`This question earns from 0 to ${question.points} points, not ${points}.`);
  const text = markdownFor(catalog, question, savedAnswers(catalog, folderOf(notebook), question), points);
  if (canDisplay()) display({ "text/plain": text, "text/markdown": text });
  else console.log(text);
}
