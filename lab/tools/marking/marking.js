// The marking page. Whatever the marker does joins one queue, so that fast keys are saved in order.
/* global document, window */
import { forget, keep, keptFor } from "./kept-edits.js";
import { element, post } from "./page.js";

const $ = (id) => document.getElementById(id);
let questions, question, piles;
/** The place of the answer that is shown. */
let at = 0;
/** The question's rubric and verdicts, as the server last gave them. */
let state;
/** The state when the page was last at rest. The marker can't have read what came while they were typing. */
let seenState;
/** By `slotOf`, what this page's own edits have left in their fields since then. */
const sent = new Map();
let unsaved = [];
let note = "";
let waiting = 0;
let queue = Promise.resolve();

const ask = (action, body) => post(action, { question: question?.id, ...body });

function act(step) {
  waiting++;
  $("status").textContent = "Saving…";
  queue = queue.then(async () => {
    note = "";
    try {
      await step();
    } catch (error) {
      note = error.message;
    }
    if (piles) show();
    else $("note").textContent = note;
    $("unsaved").replaceChildren(...unsaved.map(unsavedRow));
    if (--waiting > 0) return;
    $("status").textContent = unsaved.length > 0 ? "Not saved" : "Saved";
    if (document.activeElement.dataset.draft) return;
    seenState = state;
    sent.clear();
  });
}

const isOpen = ({ key }) => state.verdicts[key].mark === undefined || state.verdicts[key].note !== "";

async function open(id) {
  if (id === undefined) return;
  const overview = await ask("overview");
  const next = overview.questions.find((it) => it.id === id) ?? overview.questions[0];
  if (!next) throw new Error("Nothing is left to mark.");
  const answers = await ask("answers", { question: next.id });
  ({ questions } = overview);
  ({ piles, state } = answers);
  question = next;
  at = Math.max(0, piles.findIndex(isOpen));
  $("guide").innerHTML = answers.guide;
}

/**
 * Takes in a regrade, and says whether the shown answer is still there. Only a move does this, so that an answer never
 * changes under a marker who is marking it.
 */
async function refresh() {
  state = await ask("state");
  if (state.keys.join() === piles.map(({ key }) => key).join()) return true;
  const { key } = piles[at];
  await open(question.id);
  const place = piles.findIndex((pile) => pile.key === key);
  if (place >= 0) at = place;
  return place >= 0;
}

/** Ticks of different items are different fields. */
const fieldOf = ({ question, target, field, value }) =>
  [question, target, field.endsWith("tick") ? value : field].join();
/** But all of them change the mark. */
const slotOf = (edit) => fieldOf(edit.field.endsWith("tick") ? { ...edit, field: "mark" } : edit);

/** What the field of an edit holds in a state, if that state has it. */
function valueIn({ question, rubric, verdicts }, { field, target, ...edit }) {
  if (question !== edit.question) return undefined;
  const item = rubric.find(({ id }) => id === target);
  return (
    item?.[field === "delete" ? "uses" : field] ??
    verdicts[target]?.seen[field === "comment" ? field : "mark"]
  );
}

/** `about` tells the marker which answer an unsaved edit is for. */
function editOf(field, value, target = piles[at].key) {
  const edit = { question: question.id, field, target, value: String(value) };
  const seen = sent.get(slotOf(edit)) ?? valueIn(seenState ?? state, edit) ?? valueIn(state, edit) ?? "";
  const about = target === piles[at].key ? `, at "${$("answer").textContent.trim().slice(0, 30)}…"` : "";
  return { ...edit, seen: String(seen), about };
}

function discard(edit) {
  forget(edit.key);
  unsaved = unsaved.filter((other) => other !== edit);
}

async function send(edit) {
  const { question, field, target, value, seen } = edit;
  let reply;
  try {
    reply = await ask("save", { question, field, target, value, seen });
    discard(edit);
  } catch (error) {
    edit.error = error.message;
    reply = await ask("state", { question }).catch(() => {});
  }
  if (!reply) return;
  // After a refusal the marker is told what the field holds, so another try may replace that.
  edit.seen = String(valueIn(reply, edit) ?? "");
  if (!unsaved.includes(edit)) sent.set(slotOf(edit), edit.seen);
  if (reply.question === state.question) state = reply;
}

function save(field, value, target) {
  const edit = editOf(field, value, target);
  edit.key = keep(edit);
  unsaved.filter((other) => fieldOf(other) === fieldOf(edit)).forEach(discard);
  unsaved.push(edit);
  return send(edit);
}

/** A digit means the item that it stood beside, even if a reply that was on its way has renumbered the rubric. */
function toggle(place) {
  const item = (seenState?.question === question.id && seenState.rubric[place]) || state.rubric[place];
  return item && save(state.verdicts[piles[at].key].ticks.includes(item.id) ? "untick" : "tick", item.id);
}

async function move(step) {
  const isThere = await refresh().catch((error) => (note = error.message));
  if (isThere) at = Math.max(0, Math.min(piles.length - 1, at + step));
}

/** Further on in this question, then in another written one, then back in this one, and at last among the failed code. */
async function nextUnmarked() {
  if (!(await refresh()) && isOpen(piles[at])) return;
  const later = piles.findIndex((pile, i) => i > at && isOpen(pile));
  if (later >= 0) return (at = later);
  ({ questions } = await ask("overview"));
  const place = questions.findIndex(({ id }) => id === question.id);
  const around = [...questions.slice(place + 1), ...questions.slice(0, place + 1)];
  const left = around.filter(({ marked, piles }) => marked < piles);
  const next = left.find(({ isWritten }) => isWritten) ?? left[0];
  await open(next?.id);
  if (!next?.isWritten) note = "Every written answer is marked.";
}

function deleteItem(id) {
  const { uses } = state.rubric.find((item) => item.id === id);
  const asked = `Students who have this item ticked: ${uses}. Delete it, and change their marks?`;
  if (uses === 0 || window.confirm(asked)) act(() => save("delete", "", id));
}

function itemRow(id) {
  const row = $("item").content.firstElementChild.cloneNode(true);
  row.dataset.id = id;
  row.querySelector("[type=checkbox]").onchange = ({ target: { checked } }) =>
    act(() => save(checked ? "tick" : "untick", id));
  row.querySelector("button").onclick = () => deleteItem(id);
  return row;
}

function unsavedRow(edit) {
  const { question, field, target, value, about, error = "" } = edit;
  const what = {
    add: `new item "${target}", worth "${value}"`,
    delete: "deleting an item",
    tick: "a tick",
    untick: "a tick",
  };
  return element(
    "li",
    {},
    element("p", {}, `${question}${about}: ${what[field] ?? `${field} "${value}"`}\n${error}`),
    element("button", { onclick: () => act(() => unsaved.includes(edit) && send(edit)) }, "Try again"),
    " ",
    element("button", { onclick: () => act(() => discard(edit)) }, "Discard"),
  );
}

/** A field shows what was typed in it until that is saved. */
function fill(input, field, target, value) {
  const typed = unsaved.find((edit) => fieldOf(edit) === fieldOf({ question: question.id, target, field }));
  const text = String(typed?.value ?? value ?? "");
  if (input.dataset.draft || input.value === text) return;
  input.value = text;
  if (input === document.activeElement) input.select();
}

/** An item keeps its row, in which the marker may be typing. */
function showRubric(ticks) {
  const rows = new Map([...$("rubric").children].map((row) => [row.dataset.id, row]));
  state.rubric.forEach((item, i) => {
    const row = rows.get(item.id) ?? itemRow(item.id);
    rows.delete(item.id);
    if (!row.isConnected) $("rubric").append(row);
    row.style.order = i;
    row.querySelector("kbd").textContent = i + 1;
    for (const part of row.querySelectorAll("[data-label]"))
      part.setAttribute("aria-label", `${part.dataset.label} ${i + 1}`);
    const [box, ...inputs] = row.querySelectorAll("input");
    box.checked = ticks.includes(item.id);
    for (const input of inputs) fill(input, input.name, item.id, item[input.name]);
  });
  for (const row of rows.values()) {
    row.querySelector(":focus")?.blur();
    row.remove();
  }
}

function showQuestions() {
  const marked = piles.filter(({ key }) => state.verdicts[key].mark !== undefined).length;
  const options = questions.map(({ id, isWritten, ...counts }) => {
    const done = `${id === question.id ? marked : counts.marked} of ${counts.piles}`;
    const state = isWritten ? `${done} marked` : `failed code, ${done} overridden`;
    return element("option", { value: id, selected: id === question.id }, `${id} (${state})`);
  });
  $("questions").replaceChildren(...options);
}

function show() {
  const { key, html, measured } = piles[at];
  const { count, ...verdict } = state.verdicts[key];
  showQuestions();
  showRubric(verdict.ticks);
  $("place").textContent =
    `Answer ${at + 1} of ${piles.length}${count > 1 ? `, given by ${count} students` : ""}`;
  $("answer").innerHTML = html;
  $("note").textContent = note || verdict.note;
  $("out-of").textContent =
    `of ${question.outOf}${measured === undefined ? "" : ` (the grader gave ${measured})`}${verdict.marker && `, by ${verdict.marker}`}`;
  for (const field of ["mark", "comment"]) fill($(field), field, key, verdict[field]);
}

const neighbour = (step) => questions[questions.findIndex(({ id }) => id === question.id) + step]?.id;
const KEYS = {
  0: () => save("mark", 0),
  f: () => save("mark", question.outOf),
  x: () => save("mark", ""),
  n: nextUnmarked,
  arrowright: () => move(1),
  arrowleft: () => move(-1),
  "]": () => open(neighbour(1)),
  "[": () => open(neighbour(-1)),
};
const FIELDS = { m: $("mark"), c: $("comment"), a: $("add").elements.text };

/** The field, value and target of the edit that an input holds. */
function typedIn({ form, name, value, parentElement }) {
  if (form) return ["add", form.elements.points.value.trim(), form.elements.text.value.trim()];
  return [name, value, parentElement.dataset.id];
}

/** Saves what was typed in an input. Until its turn comes, the browser keeps it as a draft. */
function saveDraft(input) {
  const { dataset } = input.form ?? input;
  const { draft } = dataset;
  const typed = typedIn(input);
  delete dataset.draft;
  act(() => {
    const saving = save(...typed); // kept before the draft goes: the tab may close between the two
    forget(draft);
    return saving;
  });
}

document.oninput = ({ target }) => {
  if (!target.name || !piles) return;
  const { dataset } = target.form ?? target;
  const draft = { ...editOf(...typedIn(target)), error: "The page was left while this was typed." };
  dataset.draft = keep(draft, dataset.draft);
  if (target.form && !draft.target && !draft.value) forget(dataset.draft);
};
document.addEventListener("focusout", ({ target }) => target.dataset.draft && saveDraft(target));
document.onkeydown = (event) => {
  const { target } = event;
  const key = event.key.toLowerCase();
  if (target.matches("input:not([type]), textarea")) {
    const leaves = key === "escape" || (key === "enter" && !event.shiftKey && !target.form);
    if (!leaves || event.isComposing) return;
    target.blur();
  } else if (event.metaKey || event.ctrlKey !== event.altKey)
    return; // AltGr, which some keyboards need for [, is both
  else if (/^[1-9]$/.test(key)) act(() => toggle(key - 1));
  else if (Object.hasOwn(KEYS, key)) act(KEYS[key]);
  else if (Object.hasOwn(FIELDS, key)) {
    FIELDS[key].focus();
    FIELDS[key].select();
  } else return;
  event.preventDefault();
};
$("questions").onchange = ({ target: { value } }) => act(() => open(value));
$("previous").onclick = () => act(KEYS.arrowleft);
$("next").onclick = () => act(KEYS.arrowright);
$("unmarked").onclick = () => act(nextUnmarked);
$("add").onsubmit = (event) => {
  event.preventDefault();
  const inputs = [...$("add").querySelectorAll("input")];
  const empty = inputs.find(({ value }) => !value.trim());
  if (empty) return empty.focus();
  saveDraft(inputs[0]);
  $("add").reset();
  document.activeElement.blur();
};
window.onfocus = () => piles && act(async () => (state = await ask("state")));
window.onbeforeunload = (event) => {
  document.activeElement.blur();
  if (waiting > 0 || unsaved.length > 0) event.preventDefault();
};

act(async () => {
  const overview = await ask("overview");
  $("who").textContent = `Marking as ${overview.marker}`;
  unsaved = keptFor(overview.folder);
  const first = overview.questions.find(({ isWritten, marked, piles }) => isWritten && marked < piles);
  await open(first?.id ?? "");
  for (const edit of unsaved.filter(({ error }) => !error)) await send(edit);
});
