// The home page as an extension of JupyterLab. A kernel of its own reads the student's files and checks them.
import { type App, defineExtension } from "../../jupyter/extension";
import type { Ask } from "./overview";
import { addHome } from "./tab";

/** Where ../requests.ts lies, compiled. The bundler fills it in. */
declare const REQUESTS_FILE: string;
const SESSION = { path: "Home", name: "Home", type: "home", kernel: { name: "mtlab" } };

interface Session {
  isDisposed: boolean;
  kernel: {
    status: string;
    requestExecute(request: { code: string }): {
      onIOPub(message: { content: { name?: string; text?: string } }): void;
      done: Promise<{ content: { status: string; evalue?: string } }>;
    };
  } | null;
}

interface Services {
  sessions: { stopIfNeeded(path: string): Promise<void>; startNew(options: object): Promise<Session> };
}

function askKernel({ sessions }: Services): Ask {
  // The kernel of the last visit may have read the course before it was updated.
  const stopped = sessions.stopIfNeeded(SESSION.path);
  let session: Session | undefined;
  return async (name, argument) => {
    await stopped;
    if (!session?.kernel || session.isDisposed || session.kernel.status === "dead")
      session = await sessions.startNew(SESSION);
    const call = `require(${JSON.stringify(REQUESTS_FILE)}).REQUESTS.${name}(${JSON.stringify(argument) ?? ""})`;
    const request = session.kernel?.requestExecute({
      code: `console.log(JSON.stringify({ result: await ${call} }));`,
    });
    if (!request) throw new Error("The kernel did not start.");
    let printed = "";
    request.onIOPub = ({ content }) => void (printed += content.name === "stdout" ? content.text : "");
    const { status, evalue } = (await request.done).content;
    if (status !== "ok") throw new Error(evalue ?? "The kernel was stopped.");
    return JSON.parse(printed.trim().split("\n").at(-1) ?? "").result;
  };
}

defineExtension([], () => ({
  activate: (app: App & { serviceManager: Services }) =>
    void addHome(app, {
      ask: askKernel(app.serviceManager),
      toRestore: "In a terminal, `npx mtlab restore` gets it back.",
      toHandIn:
        "In a terminal, `npx mtlab submit` checks your answers and makes the zip for your instructor.",
    }),
}));
