// The page for a quiz's answers. It shows only what the server has saved, and keys are carried out in order.
/* global document, window */
import { element, post } from "./page.js";

const $ = (id) => document.getElementById(id);
let sheets = [];
/** The sheet that is shown, and its questions. */
let sheet;
let rows = [];
/** The question that the next key is for. It lies past the last one when the sheet is done. */
let cursor = 0;
let queue = Promise.resolve();
let waiting = 0;
/** Keys that were typed behind a refused one would go to the wrong questions, so they are dropped. */
let isDropping = false;

function act(step) {
  waiting++;
  $("status").textContent = "Saving…";
  queue = queue.then(async () => {
    if (!isDropping) {
      $("note").textContent = "";
      try {
        await step();
      } catch (error) {
        $("note").textContent = error.message;
        isDropping = true;
      }
      if (sheet) show();
    }
    if (--waiting > 0) return;
    $("status").textContent = isDropping ? "Not saved" : "Saved";
    isDropping = false;
  });
}

async function load({ student, id }, replies) {
  ({ rows, sheets } = await post("sheet", { student, id, replies }));
  sheet = sheets.find((it) => it.student === student);
}

async function open(next) {
  if (!next) return;
  await load(next);
  const unmarked = rows.findIndex(({ reply }) => reply === "");
  cursor = unmarked >= 0 ? unmarked : rows.length;
}

async function enter(reply) {
  if (!rows[cursor])
    throw new Error("This sheet is done. Press Enter for the next, or ↑ to correct an answer.");
  await load(sheet, [[cursor, reply]]);
  if (reply) cursor++;
}

async function markAbsent() {
  if (rows.some(({ reply }) => reply && reply !== "absent"))
    throw new Error("This sheet has answers. Clear them first, with X.");
  await load(
    sheet,
    [...rows.keys()].map((place) => [place, "absent"]),
  );
  cursor = rows.length;
}

async function nextUnmarked() {
  if (!sheet.isMarked && rows.some(({ reply }) => reply))
    throw new Error("A question of this sheet has no answer yet. Press → to leave it so.");
  const place = sheets.indexOf(sheet) + 1;
  const next = [...sheets.slice(place), ...sheets.slice(0, place)].find(({ isMarked }) => !isMarked);
  if (!next) $("note").textContent = "Every sheet is marked.";
  await open(next);
}

async function find(text) {
  const fold = (it) => it.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  const exact = sheets.filter(({ student, name }) => [student, name].map(fold).includes(fold(text)));
  const found =
    exact.length > 0 ? exact : sheets.filter(({ name, id }) => fold(`${name} ${id}`).includes(fold(text)));
  if (found.length === 1) return open(found[0]);
  const names = found.slice(0, 5).map(({ name }) => name);
  throw new Error(
    `${found.length} sheets fit "${text}"${found.length > 0 ? `, such as ${names.join(", ")}` : ""}.`,
  );
}

function show() {
  $("place").textContent = `${sheet.name}, sheet ${sheet.id}`;
  $("progress").textContent =
    `${sheets.filter(({ isMarked }) => isMarked).length} of ${sheets.length} marked`;
  const lines = rows.map(({ title, key, reply, isRight }, place) => {
    const sign = isRight ? "✓" : reply && reply !== "absent" ? "✗" : "";
    const cells = [`${place + 1}. ${title}`, key, `${reply} ${sign}`].map((text) => element("td", {}, text));
    return element(
      "tr",
      { ariaCurrent: place === cursor, onclick: () => act(() => (cursor = place)) },
      ...cells,
    );
  });
  $("rows").replaceChildren(...lines);
  $("question").innerHTML = rows[cursor]?.html ?? "";
}

const KEYS = {
  ...Object.fromEntries([..."abcd"].map((letter) => [letter, () => enter(letter.toUpperCase())])),
  y: () => enter("right"),
  n: () => enter("wrong"),
  x: () => enter(""),
  "-": markAbsent,
  enter: nextUnmarked,
  arrowup: () => (cursor = Math.max(0, cursor - 1)),
  arrowdown: () => (cursor = Math.min(rows.length, cursor + 1)),
  arrowleft: () => open(sheets[sheets.indexOf(sheet) - 1]),
  arrowright: () => open(sheets[sheets.indexOf(sheet) + 1]),
};

document.onkeydown = (event) => {
  const key = event.key.toLowerCase();
  if (event.target === $("find")) {
    if ((key !== "enter" && key !== "escape") || event.isComposing) return;
    const text = $("find").value.trim();
    if (key === "enter" && text) act(() => find(text));
    $("find").value = "";
    $("find").blur();
  } else if (event.metaKey || event.ctrlKey || event.altKey) return;
  else if (key === "enter" && event.target.matches("button")) return;
  else if (key === "/") $("find").focus();
  else if (Object.hasOwn(KEYS, key)) act(KEYS[key]);
  else return;
  event.preventDefault();
};
for (const button of $("keys").children) {
  button.onclick = () => act(KEYS[button.value]);
  // A click leaves the focus where it was, so that Enter still means the next sheet.
  button.onmousedown = (event) => event.preventDefault();
}
window.onbeforeunload = (event) => void (waiting > 0 && event.preventDefault());

act(async () => {
  const overview = await post("overview");
  $("who").textContent = `Marking as ${overview.marker}`;
  if (overview.sheets.length === 0) throw new Error("There is no sheet to mark.");
  await open(overview.sheets.find(({ isMarked }) => !isMarked) ?? overview.sheets[0]);
});
