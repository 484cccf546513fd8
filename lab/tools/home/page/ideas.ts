// Which of the ideas that a student has passed are firm.
import type { Strength } from "../../../classroom/practice/schedule";
import type { PracticeView } from "./overview";
import { box } from "./parts";

const STRENGTHS: Record<Strength, string> = {
  firm: "Firm",
  growing: "Getting there",
  shaky: "Shaky",
  new: "Not asked yet",
};

export function ideaList({ ideas }: PracticeView): HTMLElement {
  const rows = Object.entries(STRENGTHS).flatMap(([strength, label]) => {
    const titles = ideas.filter((idea) => idea.strength === strength).map(({ title }) => title);
    if (titles.length === 0) return [];
    return [box("dt", strength, `${label} (${titles.length})`), box("dd", "", titles.join(" · "))];
  });
  const how =
    "An idea becomes firm when you get it right again after some days. A shaky one comes back soon.";
  return box("div", "", box("p", "quiet", how), box("dl", "", ...rows));
}
