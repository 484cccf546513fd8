// The bar at the top of the page: where the work lives, when it was last downloaded, and the course's buttons.
import { inLibraryWords, messageOf } from "../../../shared/errors";
import { ACTIONS, type Course } from "./actions";
import { element } from "../../jupyter/element";
import { dialog } from "./dialogs";
import { type App, jupyter } from "./jupyter";

const STYLE = `
#mtlab-bar { display: flex; box-sizing: border-box; min-height: 34px; align-items: center; gap: 6px; padding: 4px 8px; color: var(--jp-ui-font-color1);
  font-size: var(--jp-ui-font-size1); background: var(--jp-layout-color2); }
#mtlab-bar span { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
#mtlab-bar button { padding: 3px 10px; border: 1px solid var(--jp-border-color1); border-radius: 3px; color: inherit;
  background: var(--jp-layout-color1); cursor: pointer; white-space: nowrap; }
#mtlab-bar button:first-of-type { color: #fff; background: #1565c0; }
#mtlab-bar button:disabled { opacity: 0.5; cursor: progress; }
@media (pointer: coarse) { #mtlab-bar { min-height: 48px; } #mtlab-bar button { min-height: 40px; } }
#mtlab-bar.trouble { color: #fff; background: #b71c1c; }
#mtlab-bar.trouble button { color: #000; background: #fff; }
.mtlab-dialog { max-width: 44em; }
.mtlab-dialog p { margin: 0.4em 0; overflow-wrap: anywhere; }
.mtlab-dialog label > * { display: block; margin-top: 4px; }`;

export interface Status {
  /** Why work can't be stored. */
  trouble?: string;
  /** Whether the browser has promised not to clear the store by itself. */
  isLasting?: boolean;
  isOffline?: boolean;
  downloaded?: number;
  busy?: string;
}

function describe({ trouble, isLasting, isOffline, downloaded, busy }: Status): string {
  if (trouble) return `${trouble} Press "Back up" before you close this tab.`;
  if (busy) return busy;
  const when =
    downloaded && new Date(downloaded).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return [
    `Your work is saved in this browser only${isLasting ? "" : ", which may clear it"}.`,
    when ? `Last downloaded: ${when}.` : "You have never downloaded it.",
    isOffline ? "Ready for use offline." : "",
  ].join(" ");
}

/** Adds the bar, and gives a function that changes what it says. */
export function addBar(app: App, course: () => Promise<Course>): (changes: Status) => void {
  const [status, text] = [{} as Status, element("span", { role: "status" })];
  const buttons = ACTIONS.map(([label, title, action]) =>
    element("button", { title, onclick: () => press(label, action) }, label),
  );
  async function press(label: string, action: (course: Course) => Promise<void>): Promise<void> {
    buttons.forEach((button) => (button.disabled = true));
    await course()
      .then(action)
      .catch((error: unknown) => dialog(label, inLibraryWords(messageOf(error)).split("\n")));
    buttons.forEach((button) => (button.disabled = false));
  }
  const node = element("div", { id: "mtlab-bar" }, text, ...buttons);
  document.head.append(element("style", {}, STYLE));
  app.shell.add(new jupyter.Widget({ node }), "header", {});
  return (changes) => {
    text.title = text.textContent = describe(Object.assign(status, changes));
    node.classList.toggle("trouble", Boolean(status.trouble));
  };
}
