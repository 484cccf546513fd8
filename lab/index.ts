// What `import { … } from "mtlab"` gives in Node: the library, and what needs the machine itself.
import "./shared/node/install-host";
export * from "./library";
export { loadHubTokenizer } from "./text/tokenizer/files/hub";
