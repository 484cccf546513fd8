// The marking page. Whatever the marker does joins one queue, so that fast keys are saved in order. An edit is kept in
// the browser until the server has saved it, so that no failure drops what was typed.
/* global document, window */
const $ = (id) => document.getElementById(id);
let questions, question, piles, rubric, verdicts, storageKey;
/** The place of the answer that is shown. */
let at = 0;
let unsaved = [];
let note = "";
let waiting = 0;
let queue = Promise.resolve();

async function ask(action, body = {}) {
  const request = { method: "POST", body: JSON.stringify({ question: question?.id, ...body }) };
  const response = await fetch(action, request).catch(() => {});
  if (!response || response.status === 404)
    throw new Error("mtlab mark has stopped. Start it again, and open the address that it prints.");
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error);
  return reply;
}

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
    if (piles?.length > 0) show();
    else $("note").textContent = note || "Nothing is left to mark.";
    if (--waiting === 0) $("status").textContent = unsaved.length > 0 ? "Not saved" : "Saved";
  });
}

const isOpen = ({ key }) => verdicts[key].mark === undefined || verdicts[key].note !== "";

async function open(id) {
  if (id === undefined) return;
  const overview = await ask("overview");
  const next = overview.questions.find((it) => it.id === id) ?? overview.questions[0];
  if (!next) return void (piles = []);
  const [answers, state] = await Promise.all(
    ["answers", "state"].map((it) => ask(it, { question: next.id })),
  );
  ({ questions } = overview);
  ({ rubric, verdicts } = state);
  question = next;
  piles = answers.piles.filter(({ key }) => verdicts[key]);
  at = Math.max(0, piles.findIndex(isOpen));
  $("guide").innerHTML = answers.guide;
}

/** Takes in the server's state. If a regrade has changed the answers, they are fetched again. */
async function update(state) {
  const keys = Object.keys(state.verdicts);
  if (keys.length === piles.length && piles.every(({ key }) => state.verdicts[key]))
    return ({ rubric, verdicts } = state);
  const { key } = piles[at];
  await open(question.id);
  const place = piles.findIndex((pile) => pile.key === key);
  if (place >= 0) at = place;
  else
    note =
      "A regrade has changed the answer that was shown. A mark counts only for the answer that it was given for.";
}

const refresh = () => ask("state").then(update);

/** Each edit has a key of its own, so that two tabs don't write over each other's. */
function keep(edits) {
  for (const edit of unsaved) localStorage.removeItem(storageKey + fieldOf(edit));
  unsaved = edits;
  for (const edit of unsaved) localStorage.setItem(storageKey + fieldOf(edit), JSON.stringify(edit));
}

/** Ticks of different items are different fields. */
const fieldOf = ({ question, target, field, value }) =>
  [question, target, field.endsWith("tick") ? value : field].join();

/** What the field of an edit holds, as far as this page knows. */
function seenIn({ field, target }, state) {
  const item = state.rubric.find(({ id }) => id === target);
  return String(item?.[field] ?? state.verdicts[target]?.seen[field === "comment" ? field : "mark"] ?? "");
}

async function send(edit) {
  keep([...unsaved.filter((other) => fieldOf(other) !== fieldOf(edit)), edit]);
  let state;
  try {
    state = await ask("save", edit);
    keep(unsaved.filter((other) => other !== edit));
  } catch (error) {
    edit.error = error.message;
    state = await ask("state", edit).catch(() => {});
    // The marker is now told what the field holds, so another try may replace that.
    if (state) edit.seen = seenIn(edit, state);
    keep(unsaved);
  }
  if (state && edit.question === question.id) await update(state);
  if (unsaved.includes(edit)) note = `Not saved: ${edit.error}`;
}

function save(field, value, target = piles[at].key) {
  const edit = { question: question.id, field, target, value: String(value) };
  return send({ ...edit, seen: seenIn(edit, { rubric, verdicts }) });
}

function toggle(id) {
  return id && save(verdicts[piles[at].key].ticks.includes(id) ? "untick" : "tick", id);
}

async function move(step) {
  await refresh().catch(() => {});
  at = Math.max(0, Math.min(piles.length - 1, at + step));
}

/** Further on in this question, then in another written one, then back in this one, and at last among the failed code. */
async function nextUnmarked() {
  await refresh();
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

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function itemRow({ id }, index) {
  const row = element("li", { className: "item" });
  row.dataset.id = id;
  row.innerHTML = `<kbd>${index + 1}</kbd><input type="checkbox" aria-label="Item ${index + 1}">
<input name="text" aria-label="Text of item ${index + 1}"><input name="points" aria-label="Points of item ${index + 1}">
<button aria-label="Delete item ${index + 1}" title="Delete this item">×</button>`;
  row.onchange = ({ target: { type, name, value } }) =>
    act(() => (type === "checkbox" ? toggle(id) : save(name, value, id)));
  row.querySelector("button").onclick = () => {
    const ticked = Object.values(verdicts).filter(({ ticks }) => ticks.includes(id)).length;
    if (
      ticked === 0 ||
      window.confirm(`Answers that have this item ticked: ${ticked}. Delete it, and change their marks?`)
    )
      act(() => save("delete", "", id));
  };
  return row;
}

function unsavedRow(edit) {
  const { question, field, target, value, error = "" } = edit;
  const what = {
    add: `new item "${target}", worth ${value}`,
    delete: "deleting an item",
    tick: "a tick",
    untick: "a tick",
  };
  const discard = () => keep(unsaved.filter((other) => other !== edit));
  return element(
    "li",
    {},
    `${question}, ${what[field] ?? `${field} "${value}"`}: ${error} `,
    element("button", { onclick: () => act(() => unsaved.includes(edit) && send(edit)) }, "Try again"),
    " ",
    element("button", { onclick: () => act(discard) }, "Discard"),
  );
}

/** A field shows what was typed in it until that is saved. */
function fill(input, field, target, value) {
  const typed = unsaved.find((edit) => fieldOf(edit) === fieldOf({ question: question.id, target, field }));
  if (input !== document.activeElement || !input.dataset.isTyped) input.value = typed?.value ?? value ?? "";
}

function showRubric(ticks) {
  const rows = $("rubric").children;
  while (rows.length > rubric.length) rows[rows.length - 1].remove();
  rubric.forEach((item, i) => {
    if (!rows[i]) $("rubric").append(itemRow(item, i));
    else if (rows[i].dataset.id !== item.id) rows[i].replaceWith(itemRow(item, i));
    const [box, ...inputs] = rows[i].querySelectorAll("input");
    box.checked = ticks.includes(item.id);
    for (const input of inputs) fill(input, input.name, item.id, item[input.name]);
  });
}

function showQuestions() {
  const marked = piles.filter(({ key }) => verdicts[key].mark !== undefined).length;
  const options = questions.map(({ id, isWritten, ...counts }) => {
    const done = `${id === question.id ? marked : counts.marked} of ${counts.piles}`;
    const state = isWritten ? `${done} marked` : `failed code, ${done} overridden`;
    return element("option", { value: id, selected: id === question.id }, `${id} (${state})`);
  });
  $("questions").replaceChildren(...options);
}

function show() {
  const { key, count, html, measured } = piles[at];
  const verdict = verdicts[key];
  showQuestions();
  showRubric(verdict.ticks);
  $("place").textContent =
    `Answer ${at + 1} of ${piles.length}${count > 1 ? `, given by ${count} students` : ""}`;
  $("answer").innerHTML = html;
  $("note").textContent = note || verdict.note;
  $("unsaved").replaceChildren(...unsaved.map(unsavedRow));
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

document.oninput = ({ target }) => (target.dataset.isTyped = "yes");
document.addEventListener("focusout", ({ target }) => delete target.dataset.isTyped);
document.onkeydown = (event) => {
  const { target } = event;
  const key = event.key.toLowerCase();
  if (target.matches("input:not([type]), textarea")) {
    const leaves = key === "escape" || (key === "enter" && !event.shiftKey && !target.form);
    if (!leaves || event.isComposing) return;
    target.blur();
  } else if (event.metaKey || event.ctrlKey !== event.altKey)
    return; // AltGr, which some keyboards need for [, is both
  else if (/^[1-9]$/.test(key)) act(() => toggle(rubric[key - 1]?.id));
  else if (Object.hasOwn(KEYS, key)) act(KEYS[key]);
  else if (Object.hasOwn(FIELDS, key)) {
    FIELDS[key].focus();
    FIELDS[key].select();
  } else return;
  event.preventDefault();
};
for (const field of ["mark", "comment"])
  $(field).onchange = ({ target: { value } }) => act(() => save(field, value));
$("questions").onchange = ({ target: { value } }) => act(() => open(value));
$("previous").onclick = () => act(KEYS.arrowleft);
$("next").onclick = () => act(KEYS.arrowright);
$("unmarked").onclick = () => act(nextUnmarked);
$("add").onsubmit = (event) => {
  event.preventDefault();
  const inputs = [...$("add").querySelectorAll("input")];
  const [text, points] = inputs.map(({ value }) => value.trim());
  if (!text || !points) return inputs[text ? 1 : 0].focus();
  $("add").reset();
  document.activeElement.blur();
  act(() => save("add", points, text));
};
window.onbeforeunload = (event) => {
  document.activeElement.blur();
  if (waiting > 0 || unsaved.length > 0) event.preventDefault();
};

act(async () => {
  const overview = await ask("overview");
  $("who").textContent = `Marking as ${overview.marker}`;
  storageKey = `mtlab unsaved marks ${overview.folder} `;
  unsaved = Object.entries(localStorage).flatMap(([key, edit]) =>
    key.startsWith(storageKey) ? JSON.parse(edit) : [],
  );
  const first = overview.questions.find(({ isWritten, marked, piles }) => isWritten && marked < piles);
  await open(first?.id ?? "");
});
