// Every guard is tried on files, processes and a loopback server that this file makes, or on the kit's own files.
import fc from "fast-check";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import net from "node:net";
import path from "node:path";
import { serialize } from "node:v8";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { decodeReply } from "../../../lab/classroom/sandbox/frames";
import { findIsolation, protectionsOf } from "../../../lab/classroom/sandbox/isolation";
import { startSandbox } from "../../../lab/classroom/sandbox/sandbox";
import { ROOT, scratch } from "../../support/cli";

/** A child that runs the code it is sent with all of Node's modules, so only the outer guards are at work. */
async function open(isolation = findIsolation(), megabytes = 200) {
  const folder = scratch();
  fs.chmodSync(folder, 0o755);
  const entry = path.join(folder, "child.js");
  fs.writeFileSync(
    entry,
    `const { serve } = require(${JSON.stringify(path.join(ROOT, "dist/lab/classroom/sandbox/serve.js"))});
     serve((code) => require("vm").runInThisContext("(async (require) => {" + code + "})")(require));`,
  );
  const sandbox = await startSandbox({ entry, read: [folder], megabytes, isolation });
  onTestFinished(sandbox.stop);
  return (code, seconds = 20) => sandbox.request(code, seconds);
}

/** A file that anyone may read and write, so that nothing but the sandbox protects it. */
function openFile() {
  const file = path.join(scratch(), "other-submission.txt");
  fs.writeFileSync(file, "private");
  fs.chmodSync(path.dirname(file), 0o777);
  fs.chmodSync(file, 0o666);
  return file;
}

function isolationOrNone(wrapper) {
  try {
    return findIsolation(wrapper);
  } catch {
    return undefined;
  }
}

// Which wrappers start depends on the machine. Each that does is tested, and "none" always does.
const isolations = ["bubblewrap", "unshare", "none"].map(isolationOrNone).filter(Boolean);

describe.each(isolations)("with the wrapper $wrapper", (isolation) => {
  test("code reads and writes its scratch folder and no other file", async () => {
    const run = await open(isolation);
    const file = openFile();
    const fsCall = (call) => run(`const fs = require("fs"); return fs.${call};`);
    await fsCall(`writeFileSync("note.txt", "mine")`);
    expect(await fsCall(`readFileSync("note.txt", "utf8")`)).toMatchObject({ value: "mine" });
    const answers = [
      "solutions/src/attention/masks.ts",
      "dist/solutions/src/attention/masks.js",
      "solutions/04-attention.grader.json",
    ];
    const hidden = [
      "tests/hidden/exercises.test.ts",
      "dist/tests/hidden/exercises.test.js",
      "tests/hidden/sentences/hidden.en",
    ];
    for (const secret of [file, ...[...answers, ...hidden].map((name) => path.join(ROOT, name))]) {
      expect(fs.existsSync(secret), secret).toBe(true);
      expect(await fsCall(`readFileSync(${JSON.stringify(secret)})`), secret).toMatchObject({
        fault: "thrown",
      });
    }
    expect(await fsCall(`writeFileSync(${JSON.stringify(file)}, "changed")`)).toMatchObject({
      fault: "thrown",
    });
    expect(await fsCall(`symlinkSync(${JSON.stringify(file)}, "link")`)).toMatchObject({ fault: "thrown" });
    expect(fs.readFileSync(file, "utf8")).toBe("private");
  });

  test("code starts no process or thread, and sees no environment", async () => {
    vi.stubEnv("MTLAB_SEED", "a secret");
    onTestFinished(() => void vi.unstubAllEnvs());
    const run = await open(isolation);
    const denied = { fault: "thrown", detail: expect.stringContaining("restricted") };
    expect(await run(`require("child_process").execFileSync(process.execPath, ["-v"])`)).toMatchObject(
      denied,
    );
    expect(await run(`new (require("worker_threads").Worker)("", { eval: true })`)).toMatchObject(denied);
    const { value } = await run(`return JSON.stringify([process.env, process.argv])`);
    expect(value).not.toMatch(/a secret|MTLAB|"HOME"/);
  });

  test("the network is cut exactly when the protections say so", async () => {
    const server = net.createServer((socket) => socket.end()).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    const run = await open(isolation);
    const outcome = await run(`
      const socket = require("net").connect(${server.address().port}, "127.0.0.1");
      await require("events").once(socket, "connect");
      socket.destroy();`);
    expect("fault" in outcome).toBe(protectionsOf(isolation).includes("no network"));
  });

  test.each([
    ["an endless loop", "for (;;);", 0.3, "time"],
    ["a long sleep", "await new Promise((wake) => setTimeout(wake, 1e9));", 0.3, "time"],
    ["buffers without end", "const all = []; for (;;) all.push(Buffer.alloc(2 ** 22, 1));", 20, "memory"],
    ["an exit", "process.exit(0);", 20, "exit"],
  ])("%s is ended, with its cause", async (_, code, seconds, fault) => {
    const run = await open(isolation);
    expect(await run(code, seconds)).toMatchObject({ fault });
    expect(await run("return 1;")).toMatchObject({ fault });
  });
});

test.each([
  ["a full heap", "const all = []; for (;;) all.push(new Array(1e5).fill(0.5));", "memory"],
  [
    "growing WebAssembly memory",
    "const m = new WebAssembly.Memory({ initial: 1 }); while (m.grow(128)) new Uint8Array(m.buffer).fill(1, -(2 ** 23));",
    "memory",
  ],
  ["a promise that never settles", "await new Promise(() => {});", "exit"],
  ["noise on the channel", `require("fs").writeSync(3, "not a frame at all"); return 1;`, "garbled"],
  ["a result with a cycle", "const cycle = []; cycle.push(cycle); return cycle;", "garbled"],
])("%s gives no value", async (_, code, fault) => {
  expect(await (await open())(code)).toMatchObject({ fault });
});

test("output, warnings and stray rejections change nothing", async () => {
  const run = await open();
  const outcome = await run(`
    for (let i = 0; i < 200_000; i++) console.log("x".repeat(200), { i });
    console.error("a warning");
    Promise.reject(new Error("stray"));
    await new Promise((wake) => setTimeout(wake, 10));
    return new Float32Array([1, 2]);`);
  expect(outcome.value).toEqual(new Float32Array([1, 2]));
});

test("large values cross in both directions", async () => {
  const text = "é".repeat(3_000_000);
  expect((await (await open())(`return "${text}";`)).value === text).toBe(true);
});

test("the lockdown leaves an answer no way to signal a process, or to load what isn't listed", async () => {
  const bystander = spawn(process.execPath, ["-e", "setTimeout(() => {}, 60_000)"]);
  onTestFinished(() => void bystander.kill());
  const run = await open(findIsolation("none"));
  const ours = (name) => `require(${JSON.stringify(path.join(ROOT, "dist/lab/classroom/sandbox", name))})`;
  await run(`${ours("lockdown")}.lockDown();`);
  expect(await run(`process.kill(${bystander.pid});`)).toMatchObject({
    detail: expect.stringContaining("not a function"),
  });
  for (const id of [
    "net",
    "node:v8",
    "vm",
    "module",
    path.join(ROOT, "dist/lab/translation/metrics/bleu.js"),
    "../metrics",
  ]) {
    const outcome = await run(
      `${ours("requests")}.requireFor([], ${ours("reference-modules")})(${JSON.stringify(id)});`,
    );
    expect(outcome).toMatchObject({ detail: expect.stringContaining("can't import") });
  }
  expect(await run(`return eval("1");`)).toMatchObject({ fault: "thrown" });
  expect(
    (await run(`return [typeof fetch, process.mainModule, process.getBuiltinModule].join();`)).value,
  ).toBe("undefined,,");
});

test("a reply holds a value or a message, and never passes for one of our faults", () => {
  const replies = fc.dictionary(
    fc.constantFrom("value", "thrown", "fault", "detail", "seconds"),
    fc.anything(),
  );
  fc.assert(
    fc.property(replies, (reply) => {
      const decode = () => Object.keys(decodeReply(serialize(reply)));
      if ("value" in reply) expect(decode()).toEqual(["value"]);
      else if (typeof reply.thrown === "string") expect(decode()).toEqual(["thrown"]);
      else expect(decode).toThrow();
    }),
    { seed: 1 },
  );
});

test("a wrapper that is demanded and doesn't start is an error", () => {
  expect(() => findIsolation("chroot")).toThrow(/MTLAB_SANDBOX is "chroot"/);
});
