// The bar at the top of the page: where the work lives, when it was last downloaded, and the course's buttons.
import { inLibraryWords, messageOf } from "../../../shared/errors";
import { element } from "../../jupyter/element";
import { type Action, ACTIONS } from "./actions";
import { canKeepFolder, type FolderState } from "./copies";
import type { Course } from "./course";
import { dialog } from "./dialogs";
import { type App, jupyter, type Palette } from "./jupyter";

const STYLE = `
#mtlab-bar { color: var(--jp-ui-font-color1); font-size: var(--jp-ui-font-size1); background: var(--jp-layout-color2); }
#mtlab-bar div { display: flex; flex-wrap: wrap; align-items: center; gap: 4px 6px; padding: 4px 8px; }
#mtlab-bar span { flex: 1 1 0; }
@media (max-width: 1100px) { #mtlab-bar span { flex-basis: 100%; } }
#mtlab-bar button { padding: 3px 10px; border: 1px solid var(--jp-border-color1); border-radius: 3px; color: inherit;
  background: var(--jp-layout-color1); cursor: pointer; white-space: nowrap; }
#mtlab-bar button:first-of-type { color: #fff; background: #1565c0; }
#mtlab-bar button[aria-disabled="true"] { opacity: 0.5; cursor: progress; }
@media (pointer: coarse) { #mtlab-bar button { min-height: 40px; } }
#mtlab-bar.trouble { color: #fff; background: #b71c1c; }
#mtlab-bar.trouble button { color: #000; background: #fff; }
.mtlab-dialog { max-width: 44em; }
.mtlab-dialog:has(fieldset) { max-width: none; }
.mtlab-dialog p { margin: 0.4em 0; overflow-wrap: anywhere; }
.mtlab-dialog label > :not([type="radio"]) { display: block; margin-top: 4px; max-width: 100%; box-sizing: border-box; }
.mtlab-dialog input[type="radio"] { appearance: auto !important; height: auto !important; margin-right: 6px; }
.mtlab-dialog fieldset { display: grid; grid-template-columns: repeat(auto-fit, minmax(min(22em, 100%), 1fr)); gap: 8px; min-width: 0; }
.mtlab-dialog pre { position: relative; max-height: 14em; overflow: auto; padding: 4px; white-space: pre-wrap; background: var(--jp-layout-color2); }`;

export interface Status {
  /** Why work can't be stored. */
  trouble?: string;
  /** Whether the browser has promised not to clear the store by itself. */
  isLasting?: boolean;
  isOffline?: boolean;
  downloaded?: number;
  folder?: FolderState;
  busy?: string;
}

function describe({ trouble, isLasting, isOffline, downloaded, folder, busy }: Status): string {
  if (trouble) return `${trouble} Press "Back up" before you close this tab.`;
  if (busy) return busy;
  const offline = isOffline ? "Ready for use offline." : "";
  if (folder?.trouble)
    return `Your copy in ${folder.name} is NOT up to date: ${folder.trouble}. Press "Keep a copy".`;
  if (folder) return `Your work is saved in this browser, and copied to ${folder.name}. ${offline}`;
  const when =
    downloaded && new Date(downloaded).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return [
    `Your work is saved in this browser only${isLasting ? "" : ", which may clear it"}.`,
    when ? `Last downloaded: ${when}.` : "You have never downloaded it.",
    canKeepFolder ? 'Press "Keep a copy".' : "",
    offline,
  ].join(" ");
}

/** Adds the bar, and its actions to the command palette. Gives a function that changes what it says. */
export function addBar(app: App, palette: Palette, course: () => Promise<Course>): (changes: Status) => void {
  const status: Status = {};
  const text = element("span", { role: "status" });
  const buttons = ACTIONS.map((action) => {
    const { label, explanation } = action;
    const command = `mtlab:${label.toLowerCase().replaceAll(" ", "-")}`;
    app.commands.addCommand(command, { label, execute: () => press(action) });
    palette.addItem({ command, category: "Course" });
    // A click leaves the keyboard in the notebook.
    const onmousedown = (event: Event): void => event.preventDefault();
    return element("button", { title: explanation, onmousedown, onclick: () => press(action) }, label);
  });

  async function press({ label, run }: Action): Promise<void> {
    if (buttons[0].ariaDisabled) return;
    const focused = document.activeElement as HTMLElement;
    buttons.forEach((button) => (button.ariaDisabled = "true")); // a disabled button would lose the focus
    await course()
      .then(run)
      .catch((error: unknown) => dialog(label, inLibraryWords(messageOf(error)).split("\n")));
    buttons.forEach((button) => (button.ariaDisabled = null));
    show({ busy: undefined });
    if (document.activeElement === document.body) focused.focus();
    if (document.activeElement === document.body) app.shell.currentWidget?.activate();
  }

  function show(changes: Status): void {
    const now = describe(Object.assign(status, changes));
    if (text.textContent !== now) text.textContent = now;
    node.classList.toggle("trouble", Boolean(status.trouble ?? status.folder?.trouble));
  }

  const row = element("div", {}, text, ...buttons);
  const node = element("div", { id: "mtlab-bar" }, row);
  const bar = new jupyter.Widget({ node });
  document.head.append(element("style", {}, STYLE));
  app.shell.add(bar, "header", {});
  // Jupyter gives the bar its least height, which grows when the row wraps.
  new ResizeObserver(() => {
    node.style.minHeight = `${row.offsetHeight}px`;
    bar.parent.fit();
  }).observe(row);
  return show;
}
