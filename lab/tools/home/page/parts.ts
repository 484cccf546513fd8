// The pieces that the home page and practice are drawn with.
import MarkdownIt from "markdown-it";
import { element } from "../../jupyter/element";

/** It escapes any HTML in its input. A student's text links to nothing and fetches nothing. */
const markdown = new MarkdownIt().disable(["image", "link", "autolink", "reference"]);

export const paragraphs = (text: string): HTMLElement => element("div", { innerHTML: markdown.render(text) });
export const phrase = (text: string): HTMLElement =>
  element("span", { innerHTML: markdown.renderInline(text) });

export type Child = Node | string | false | undefined;

/** An element with these classes. A child that is false, undefined or empty is left out. */
export function box(tag: keyof HTMLElementTagNameMap, className: string, ...children: Child[]): HTMLElement {
  return element(tag, { className }, ...children.flatMap((child) => child || []));
}

/** `name` tells which button is which when the page is drawn again. */
export function button(
  name: string,
  className: string,
  onclick: () => void,
  ...label: (Node | string)[]
): HTMLButtonElement {
  return element("button", { type: "button", name, className, onclick }, ...label);
}

/** The page is drawn again after each check, which must not take the keyboard away or fold what was unfolded. */
export function replaceKeepingFocus(page: HTMLElement, content: HTMLElement): void {
  const controls = (): HTMLElement[] => [...page.querySelectorAll<HTMLElement>("button, summary")];
  const nameOf = (control: Element): string | null => control.getAttribute("name") ?? control.textContent;
  const focused = controls().find((control) => control === document.activeElement);
  const folds = (): HTMLDetailsElement[] => [...page.querySelectorAll("details")];
  const wasOpen = new Map(folds().map((fold) => [fold.firstChild?.textContent, fold.open]));
  page.replaceChildren(content);
  for (const fold of folds()) fold.open = wasOpen.get(fold.firstChild?.textContent) ?? fold.open;
  if (!focused) return;
  const same = controls().find((control) => nameOf(control) === nameOf(focused));
  (same ?? page.parentElement)?.focus({ preventScroll: true });
}
