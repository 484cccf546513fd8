// The words of a lesson or a README that depend on the course file.
import type { Course } from "./course-file";

const VALUE = /\{\{(title|sourceLang|targetLang|source|target)\}\}/g;
/** `{{#fr-en}}…{{/}}` is text for that language pair alone, and `{{^fr-en}}…{{/}}` for all others. */
const SECTION = /\{\{([#^])([\w-]+)\}\}([^]*?)\{\{\/\}\}/g;

export function languageName(code: string): string {
  const [language] = /^[a-z]{2,3}(?![a-z])/i.exec(code) ?? [];
  return (language && new Intl.DisplayNames("en", { type: "language" }).of(language)) || code;
}

export function fillIn(text: string, { title, model: { sourceLang, targetLang } }: Course): string {
  const values = {
    title,
    sourceLang,
    targetLang,
    source: languageName(sourceLang),
    target: languageName(targetLang),
  };
  return text
    .replace(SECTION, (_, sign, pair, inner) =>
      (sign === "#") === (pair === `${sourceLang}-${targetLang}`) ? inner : "",
    )
    .replace(VALUE, (_, name: keyof typeof values) => values[name]);
}

export const dependsOnCourse = (text: string): boolean => [VALUE, SECTION].some((it) => text.search(it) >= 0);
