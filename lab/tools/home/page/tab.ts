// The Home tab, in JupyterLab and on the site. While it is in view, it keeps itself up to date.
import { messageOf } from "../../../shared/errors";
import { element } from "../../jupyter/element";
import { type App, borrowed, type Context } from "../../jupyter/extension";
import { fitToScreen } from "../../jupyter/fit-to-screen";
import { lessonsPage, type Wording } from "./lessons";
import type { Ask, Overview, Place } from "./overview";
import { replaceKeepingFocus } from "./parts";
import { startPractice } from "./practice";
import { STYLE } from "./style";

const ID = "mtlab-home";
/** A browser's tab keeps its name through a reload, which then comes back to the notebook that was in view. */
const AWAY = "mtlab-notebook";
const REFRESH_MS = 3000;

interface NotebookPanel {
  context: Context;
  revealed: Promise<void>;
  content: {
    activeCellIndex: number;
    mode: string;
    scrollToItem(index: number, align: string): Promise<void>;
  };
}

async function open(app: App, { path, cell }: Place): Promise<void> {
  const { context, revealed, content } = (await app.commands.execute("docmanager:open", {
    path,
  })) as NotebookPanel;
  await Promise.all([context.ready, revealed]);
  if (cell === undefined) return;
  content.activeCellIndex = cell;
  await content.scrollToItem(cell, "center");
  content.mode = "edit";
}

/** One request at a time, since they share a sandbox and a file. */
function inTurn(ask: Ask): Ask {
  let last: Promise<unknown> = Promise.resolve();
  return (name, argument) => {
    const result = last.then(() => ask(name, argument));
    last = result.catch(() => {});
    return result;
  };
}

export async function addHome(app: App, given: Wording & { ask: Ask }): Promise<void> {
  const ask = inTurn(given.ask);
  const page = element("div", {}, element("p", { role: "status" }, "Reading your notebooks…"));
  const trouble = element("p", { className: "trouble", role: "alert" });
  const node = element("div", { tabIndex: -1 }, trouble, page);
  const state = { shown: "", isPractising: false, isRefreshing: false, mustSave: true };

  function draw(overview: Overview): void {
    if (state.isPractising || state.shown === JSON.stringify(overview)) return;
    state.shown = JSON.stringify(overview);
    const practise = (): void => {
      state.isPractising = true;
      startPractice(page, ask, () => {
        Object.assign(state, { isPractising: false, shown: "" });
        draw(overview);
        node.focus();
        void refresh();
      });
    };
    const go = (place: Place): void =>
      void open(app, place).catch((error) => (trouble.textContent = messageOf(error)));
    replaceKeepingFocus(page, lessonsPage(overview, { ...given, go, practise }));
  }

  async function refresh(): Promise<void> {
    const isWatched = (): boolean => tab.isVisible && !document.hidden && !state.isPractising;
    if (state.isRefreshing) return;
    state.isRefreshing = true;
    try {
      for (let isChecking = false; isWatched();) {
        // The page reads files, and a student expects it to know what they have just typed.
        const unsaved = [...app.shell.widgets("main")].flatMap(({ context }) =>
          state.mustSave && context?.model.dirty && context.path.endsWith(".ipynb") ? context : [],
        );
        state.mustSave = false;
        await Promise.allSettled(unsaved.map((context) => context.save()));
        const overview: Overview = await ask(isChecking ? "checkNext" : "overview");
        trouble.textContent = "";
        draw(overview);
        isChecking = overview.lessons.some(({ exercises }) =>
          exercises.some((it) => it.status === "checking"),
        );
        if (!isChecking && !state.mustSave) break;
      }
    } catch (error) {
      trouble.textContent = `This page could not be brought up to date: ${messageOf(error)}`;
    }
    state.isRefreshing = false;
  }

  const tab = Object.assign(new borrowed.Widget({ node }), {
    id: ID,
    onActivateRequest: () => node.contains(document.activeElement) || node.focus(),
    onAfterShow: () => ((state.mustSave = true), void refresh()),
  });
  tab.title.label = "Home";
  const show = (): void => {
    if (![...app.shell.widgets("main")].includes(tab)) app.shell.add(tab, "main", { mode: "tab-before" });
    app.shell.activateById(ID);
  };
  app.commands.addCommand(ID, { label: "Home", execute: show });
  app.commands.addKeyBinding({ command: ID, keys: ["Alt Shift H"], selector: "body" });
  const button = element(
    "button",
    { title: "Your progress and today's practice (Alt+Shift+H)", onclick: show },
    "Home",
  );
  app.shell.add(Object.assign(new borrowed.Widget({ node: button }), { id: `${ID}-button` }), "top", {
    rank: 1000,
  });
  document.head.append(element("style", {}, STYLE));

  const isFileNamed = /(\/tree\/|[?&]path=)[^?&]*\.\w+(?=$|[?&])/.test(location.pathname + location.search);
  const wasAway = window.name === AWAY;
  await app.restored;
  app.shell.add(tab, "main", { mode: "tab-before", activate: false });
  if (!isFileNamed && !wasAway) {
    await app.commands.execute("filebrowser:go-to-path", { path: "notebooks", dontShowBrowser: true });
    show();
  }
  for (const widget of [...app.shell.widgets("main")]) if (widget.id.startsWith("launcher")) widget.close();
  fitToScreen(app);
  addEventListener("pagehide", () => (window.name = tab.isVisible ? "" : AWAY));
  setInterval(refresh, REFRESH_MS);
  void refresh();
}
