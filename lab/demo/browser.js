// Runs in the live page: asks the server whenever something changes, and shows its answer.
// Plain JavaScript, since it is sent as it is. Typed text only ever goes in as `textContent`.
/* global document, window, mtlabPlots */

const TYPING_PAUSE_MS = 150;

const form = document.forms[0];
const fields = form.elements;
const main = document.querySelector("main");
const part = (id) => document.getElementById(id);
const drawn = new Map();

/** The beam's step that the lecturer chose. A new search goes back to showing the whole tree. */
let step;
let timer;
let busy = false;
let stale = false;

function question() {
  const head = fields.head.value;
  return {
    text: fields.text.value,
    beamSize: Number(fields.beamSize.value),
    lengthPenalty: Number(fields.lengthPenalty.value),
    kind: fields.kind.value,
    layer: Number(fields.layer.value),
    head: /^\d+$/.test(head) ? Number(head) : head,
    step,
    width: form.clientWidth,
  };
}

function show(answer) {
  part("message").textContent = answer.error ?? answer.note ?? "";
  main.hidden = Boolean(answer.error);
  if (answer.error) return;
  const chip = (textContent) => Object.assign(document.createElement("span"), { textContent });
  part("subwords").replaceChildren(...answer.subwords.map(chip));
  part("translation").textContent = answer.translation;
  part("greedy").textContent = answer.greedy === answer.translation ? "" : `Greedy search: ${answer.greedy}`;
  fields.step.max = answer.steps;
  fields.step.value = step ?? answer.steps;
  fields.stepShown.value = `${fields.step.value} of ${answer.steps}`;
  const changed = ["attention", "tree"].filter((id) => drawn.get(id) !== answer[id]);
  for (const id of changed) {
    part(id).innerHTML = answer[id];
    drawn.set(id, answer[id]);
  }
  mtlabPlots.draw();
  // While the lecturer steps through a tree that is wider than the screen, its newest level stays in sight.
  if (step && changed.includes("tree")) part("tree").firstElementChild.scrollLeft = 1e6;
}

async function ask() {
  const headers = { "content-type": "application/json" };
  try {
    const response = await fetch("analysis", { method: "POST", headers, body: JSON.stringify(question()) });
    return await response.json();
  } catch {
    return { error: "The server doesn't answer. Start mtlab demo again, and reload this page." };
  }
}

/** One question at a time, so that fast typing builds no queue, and an old answer never replaces a new one. */
async function refresh() {
  clearTimeout(timer);
  stale = true;
  if (busy) return;
  busy = true;
  try {
    while (stale) {
      stale = false;
      show(await ask());
    }
  } finally {
    busy = false;
    form.ariaBusy = "false";
  }
}

function refreshAfter(milliseconds) {
  form.ariaBusy = "true";
  clearTimeout(timer);
  timer = setTimeout(refresh, milliseconds);
}

/** The encoder and the decoder may differ in depth. */
function offerLayers() {
  const count = Number(form.dataset[fields.kind.value === "encoder" ? "encoderLayers" : "decoderLayers"]);
  [...fields.layer.options].forEach((option, layer) => (option.disabled = layer >= count));
  fields.layer.selectedIndex = Math.min(fields.layer.selectedIndex, count - 1);
}

form.addEventListener("input", ({ target }) => {
  if (target === fields.step) step = target.valueAsNumber;
  if ([fields.text, fields.beamSize, fields.lengthPenalty].includes(target)) step = undefined;
  offerLayers();
  refreshAfter(target === fields.text ? TYPING_PAUSE_MS : 0);
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  refreshAfter(0);
});
window.addEventListener("resize", () => refreshAfter(TYPING_PAUSE_MS));
offerLayers();
refreshAfter(0);
