// similarity.csv and similarity.html: evidence of copying, for a person to judge. No grade depends on it.
import { group } from "d3-array";
import path from "node:path";
import { htmlPage } from "../../plot/page";
import { formatTable } from "../../shared/node/csv";
import { writeAtomic } from "../../shared/node/write";
import type { Catalog } from "../course/catalog";
import type { FinalGrade } from "../records/final-grade";
import { type Answer, compareClass, type Comparison } from "../similarity/compare-class";
import type { Feature } from "../similarity/features";
import type { SimilarPair } from "../similarity/pairs";
import { type Markup, markup, STYLE, withCode } from "./markup";

const PAIRS_SHOWN = 100;
const SIDES = markup`<style>
body { max-width: 90rem; }
.pair { padding: 0.3em 0; border-bottom: 1px solid #8884; }
.pair summary { cursor: pointer; }
.sides { margin: 0.6em 0; display: grid; grid-template-columns: 1fr 1fr; gap: 0.3em 1em; }
.sides pre { margin: 0; padding: 0.6em; background: #8881; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 0.85em; }
.sides h4, .sides p { grid-column: 1 / 3; margin: 0.8em 0 0; }
mark { background: #e0a03050; color: inherit; }
</style>`;

/** The answer, with the lines marked on which it has something of the other's. */
function highlighted({ text }: Answer, own: Feature[], others: Feature[]): Markup {
  const [hashes, lines] = [new Set(others.map(({ hash }) => hash)), text.split("\n")];
  const isShared = lines.map(() => false);
  for (const feature of own)
    if (hashes.has(feature.hash)) isShared.fill(true, feature.lines[0], feature.lines[1] + 1);
  return markup`<pre>${lines.map((line, i) => (isShared[i] ? markup`<mark>${line}</mark>\n` : `${line}\n`))}</pre>`;
}

function sideBySide({ a, b, lesson }: SimilarPair, { authors, featuresOf }: Comparison): Markup {
  const rows = authors[b].answers.flatMap((left) => {
    const right = authors[a].answers.find(({ id }) => id === left.id);
    if (left.lesson !== lesson || !right) return [];
    const ours = featuresOf(left);
    const theirs = featuresOf(right);
    const mistake = left.mistake === right.mistake && left.mistake?.split("\n")[0];
    return markup`<h4>${left.id}</h4>${mistake && markup`<p>Both have the same mistake: ${withCode(mistake)}</p>`}
${highlighted(left, ours, theirs)}${highlighted(right, theirs, ours)}`;
  });
  return markup`<div class="sides"><strong>${authors[b].name}</strong><strong>${authors[a].name}</strong>${rows}</div>`;
}

/** A line for each pair. The first `shown` of them open to show the answers. */
function pairList(pairs: SimilarPair[], shown: number, comparison: Comparison): Markup[] {
  const { authors } = comparison;
  return pairs.map((pair, i) => {
    const line = markup`<b>${pair.score.toFixed(2)}</b> ${authors[pair.b].name} and ${authors[pair.a].name} <span class="quiet">in ${pair.lesson}</span>`;
    return i < shown
      ? markup`<details class="pair"><summary>${line}</summary>${sideBySide(pair, comparison)}</details>\n`
      : markup`<div class="pair">${line}</div>\n`;
  });
}

/** The pairs of each student whose answers in one lesson several others have too. The largest group first. */
function groupsOf(pairs: SimilarPair[]): SimilarPair[][] {
  const copies = pairs.filter(({ a, hasCopy }) => a > 0 && hasCopy);
  const groups = group(copies, ({ a, lesson }) => `${a} ${lesson}`);
  return [...groups.values()].filter(({ length }) => length > 1).sort((x, y) => y.length - x.length);
}

function similarityPage(comparison: Comparison): string {
  const { authors, pairs } = comparison;
  const published = pairs.filter(({ a }) => a === 0);
  const groups = groupsOf(pairs);
  const listed = new Set([...published, ...groups.flat()]);
  const others = pairs.filter((pair) => !listed.has(pair)).slice(0, PAIRS_SHOWN);
  const groupSections = groups.map(
    (some) => markup`<h2>${some.length + 1} submissions share a long answer in ${some[0].lesson}</h2>
<p>Each is set beside ${authors[some[0].a].name}, who comes first in the class's list and need not be the author.</p>
${pairList(some, Math.ceil(PAIRS_SHOWN / groups.length), comparison)}`,
  );
  const body = markup`${STYLE}${SIDES}<h1>Similar answers</h1>
<h2>${published.length} of ${authors.length - 1} submissions match the published solutions</h2>
<p>This page is evidence for you to judge, and it changes no grade. A score is the share of what is rare in the shorter of two submissions
that the other has too, in the lesson where that is greatest. Open a pair to see its answers, with the shared lines marked.</p>
${pairList(published, PAIRS_SHOWN, comparison)}${groupSections}<h2>Other pairs</h2>
<p>${others.length > 0 ? "Every class has a top pair, so look for scores that stand apart from the rest." : "No other two share anything rare."}</p>
${pairList(others, PAIRS_SHOWN, comparison)}`;
  return htmlPage({ title: "Similar answers", body: body.source });
}

/** Writes both files, and gives their names. A group's submission is compared once. */
export function writeSimilarity(out: string, grades: FinalGrade[], catalog: Catalog): string[] {
  const submissions = new Map(
    grades.map((grade) => [grade.submission, { ...grade, student: grade.submission }]),
  );
  const comparison = compareClass([...submissions.values()], catalog);
  const { authors, pairs } = comparison;
  const rows = pairs.map(({ a, b, score, lesson }) => [
    ...(a === 0 ? [b, a] : [a, b]).map((i) => authors[i].name),
    score,
    lesson,
  ]);
  writeAtomic(
    path.join(out, "similarity.csv"),
    formatTable([["student_a", "student_b", "score", "lesson"], ...rows]),
  );
  writeAtomic(path.join(out, "similarity.html"), similarityPage(comparison));
  return ["similarity.csv", "similarity.html"];
}
