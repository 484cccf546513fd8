// One question of practice after another, in the place of the home page.
import type { Feedback, Reply, Shown } from "../../../classroom/practice/practice";
import { messageOf } from "../../../shared/errors";
import { element } from "../../jupyter/element";
import { ideaList } from "./ideas";
import type { Ask } from "./overview";
import { box, button, type Child, paragraphs, phrase } from "./parts";

/** A tablet's keyboard would otherwise correct code as if it were prose. */
const AS_TYPED = {
  spellcheck: false,
  autocapitalize: "off",
  autocomplete: "off",
  autocorrect: false,
} as const;

/** The keys of the options. Digits would be taken for the lines and inputs that they speak of. */
const LETTERS = "ABCDEFGH";

function listing(code: string, marked?: number): HTMLElement {
  const lines = code.split("\n").map((text, i) => box(i + 1 === marked ? "mark" : "span", "", `${text}\n`));
  return box("pre", "listing", ...lines);
}

/** A box for code, with its lines numbered. Tab leaves it, as it does any other field. */
function editor(text: string, submit: () => void): { node: HTMLElement; field: HTMLTextAreaElement } {
  const field = element("textarea", { ...AS_TYPED, value: text, wrap: "off", ariaLabel: "Your code" });
  const numbers = element("pre", { ariaHidden: "true" });
  const fit = (): void => {
    field.rows = field.value.split("\n").length + 1;
    numbers.textContent = Array.from({ length: field.rows - 1 }, (_, i) => i + 1).join("\n");
  };
  field.oninput = fit;
  field.onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.shiftKey || event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    submit();
  };
  fit();
  return { node: box("div", "editor", numbers, field), field };
}

export function startPractice(page: HTMLElement, ask: Ask, leave: () => void): void {
  const body = element("div", { tabIndex: -1 });
  const status = element("div", { role: "status" });
  page.replaceChildren(box("div", "practice", button("home", "link", leave, "← Home"), body, status));
  let isBusy = false;

  function show(...parts: Child[]): void {
    body.replaceChildren(box("div", "", ...parts));
    status.replaceChildren();
    body.onkeydown = null;
    body.focus({ preventScroll: true });
    page.parentElement?.scrollTo(0, 0);
  }

  /** Does one thing at a time, and says so while it lasts. */
  async function attempt(saying: string, action: () => Promise<void>): Promise<void> {
    if (isBusy) return;
    isBusy = true;
    status.replaceChildren(box("p", "quiet", saying));
    await action().catch((error: unknown) => status.replaceChildren(box("p", "trouble", messageOf(error))));
    isBusy = false;
  }

  async function load(): Promise<void> {
    const question = await ask("question");
    if (question) return pose(question);
    const { practice } = await ask("overview");
    const { today, left } = practice;
    const right = today.filter((result) => result !== "wrong").length;
    const back = button("done", "primary", leave, "Back to Home");
    show(
      box("h1", "", left > 0 ? "That is all for now" : "Done for today"),
      today.length > 0 && box("p", "lead", `${right} of ${today.length} right`),
      paragraphs(
        left > 0
          ? "Your answers give no other question today. Pass another exercise for more."
          : "There are new questions tomorrow.",
      ),
      back,
      box("h2", "", "Which ideas are firm"),
      ideaList(practice),
    );
    back.focus();
  }
  const next = (): void => void attempt("Making a question from your code…", load);

  function conclude(
    question: Shown,
    reply: Omit<Reply, "id">,
    { isRight, said, end }: Required<Feedback>,
  ): void {
    const gaveUp = reply.text === undefined && reply.code === undefined;
    const isKeyed = reply.code === undefined && end.key !== "" && !body.querySelector("textarea");
    body.querySelectorAll("button, input").forEach((control) => control.setAttribute("disabled", ""));
    body.querySelector("textarea")?.setAttribute("readonly", "");
    body.querySelectorAll(".option").forEach((option, i) => {
      if (question.options[i] === end.key) option.classList.add("passed");
      else if (question.options[i] === reply.text) option.classList.add("wrong");
    });
    const onward = button("onward", "primary", next, "Continue");
    body.append(
      box(
        "section",
        `card feedback ${isRight ? "passed" : "wrong"}`,
        box("h2", "", isRight ? "✓ Right" : gaveUp ? "This one will come back" : "✗ Not right"),
        isKeyed &&
          !isRight &&
          box(
            "p",
            "",
            "The answer: ",
            question.options.length > 0 ? phrase(end.key) : box("code", "", end.key),
          ),
        paragraphs(`${said}\n\n${end.reason}`),
        end.ownCode &&
          box("div", "", box("p", "", "This is what you wrote in the lesson:"), listing(end.ownCode)),
        onward,
      ),
    );
    // A screen reader says this when the focus arrives.
    onward.ariaDescription = onward.parentElement?.textContent ?? null;
    status.replaceChildren();
    onward.focus();
  }

  function pose(question: Shown): void {
    const { id, number, title, prompt, code, line, options, typing } = question;
    const send = (reply: Omit<Reply, "id">): void => {
      if (body.querySelector(".feedback")) return;
      void attempt(reply.code === undefined ? "" : "Running your code…", async () => {
        const { end, ...feedback } = await ask("reply", { id, ...reply });
        if (end) return conclude(question, reply, { ...feedback, end });
        if (reply.code === undefined) return load(); // a slip has been found, and is now to be repaired
        status.replaceChildren(
          box("section", "card wrong", box("h2", "", "Not yet"), paragraphs(feedback.said)),
        );
        status.scrollIntoView({ block: "nearest" });
      });
    };
    const heading = [
      box("p", "quiet", `Question ${number} of 5`),
      box("h1", "", title),
      paragraphs(typing?.prompt ?? prompt),
    ];
    const giveUp = button("give up", "", () => send({}), "I don't know");

    if (typing) {
      const run = (): void => send({ code: field.value });
      const { node, field } = editor(typing.text, run);
      const isCall = typing.what === "call";
      const choose = button(
        "choose",
        "",
        () => isBusy || pose({ ...question, typing: undefined }),
        "Choose from given inputs",
      );
      const controls = box(
        "div",
        "strip",
        button("run", "primary", run, "Check (Shift+Enter)"),
        isCall && choose,
        giveUp,
      );
      show(...heading, isCall && listing(code, line), node, controls);
      return field.focus({ preventScroll: true });
    }
    if (options.length === 0) {
      const field = element("input", { ...AS_TYPED, required: true, ariaLabel: "Your answer" });
      const submit = element("button", { className: "primary" }, "Check");
      const form = element("form", { className: "strip" }, field, submit, giveUp);
      form.onsubmit = (event) => (event.preventDefault(), send({ text: field.value }));
      show(...heading, listing(code, line), form);
      return field.focus({ preventScroll: true });
    }
    const choices = options.map((text, i) =>
      button(LETTERS[i], "option", () => send({ text }), box("kbd", "", LETTERS[i]), phrase(text)),
    );
    show(...heading, listing(code, line), box("div", "options", ...choices), giveUp);
    body.onkeydown = ({ key, ctrlKey, metaKey, altKey }) => {
      if (!ctrlKey && !metaKey && !altKey) choices.find(({ name }) => name === key.toUpperCase())?.click();
    };
  }

  body.focus();
  next();
}
