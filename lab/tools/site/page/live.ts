// Lets the live page ask a worker, where there is no server. browser.js is the same for both.
import { fetchPacked, startWorker } from "../protocol";

const FOLDER = "/page";

const { program, model } = (document.currentScript as HTMLScriptElement).dataset as Record<string, string>;
const address = (name: string): string => new URL(name, location.href).href;
const files = new Map(
  Object.entries<string>(JSON.parse(model)).map(([name, url]) => [`${FOLDER}/${name}`, address(url)]),
);
const worker = fetchPacked(address(program)).then((program) =>
  startWorker({ boot: address("boot.js"), program, role: "live", folder: FOLDER, files }),
);

(document.getElementById("message") as HTMLElement).textContent =
  "The model is loading. It runs on your own device.";
Object.assign(window, {
  askModel: (question: object) =>
    worker
      .then(({ call }) => call("analysis", question))
      .catch(({ message }: Error) => ({
        error:
          location.protocol === "file:"
            ? "This page needs a web server. As a file, it can't load its model."
            : message,
      })),
});
