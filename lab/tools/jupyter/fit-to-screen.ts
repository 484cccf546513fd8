// Gives a notebook's code the width of a tablet, and keeps what follows a long output in view.
import { element } from "./element";
import type { App } from "./extension";

/** On such a screen the file browser would take a third of the page. */
const NARROW = "(max-width: 899px)";

// A reversed column begins scrolled to its end, where the latest lines are.
const STYLE = `
.jp-OutputArea-child:not(:last-child) > [data-mime-type="application/vnd.jupyter.stderr"],
.jp-OutputArea-child > [data-mime-type="application/vnd.jupyter.stdout"] { display: flex; flex-direction: column-reverse; max-height: 40vh; overflow: auto; }
.jp-OutputArea-child > [data-mime-type^="application/vnd.jupyter.std"] > pre { flex: none; }
@media ${NARROW} {
  .jp-Notebook { --jp-cell-prompt-width: 52px; --jp-notebook-padding: 4px; }
  #jp-top-panel #jp-menu-panel { min-width: 0; overflow-x: auto; scrollbar-width: none; } /* or it pushes Home off a phone */
}`;

export function fitToScreen({ shell }: App): void {
  const narrow = matchMedia(NARROW);
  const makeRoom = (): void => void (narrow.matches && shell.collapseLeft());
  narrow.addEventListener("change", makeRoom);
  shell.currentChanged.connect(makeRoom);
  makeRoom();
  document.head.append(element("style", {}, STYLE));
}
