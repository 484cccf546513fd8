// Chat templates: Jinja programs that write a conversation as the one text that a model was trained on.
import { messageOf, UserError } from "../../../shared/errors";

export interface ChatMessage {
  role: string;
  content?: unknown;
  [field: string]: unknown;
}

/** One template, or several by name. */
export type ChatTemplates = string | Record<string, string>;

export interface ChatOptions {
  /** Ends with whatever opens the assistant's turn. */
  addGenerationPrompt?: boolean;
  /** Leaves the last message open, for the model to go on with. */
  continueFinalMessage?: boolean;
  /** A template to use instead of the tokenizer's, or the name of one of its own. */
  template?: string;
  /** Whatever else the template reads, such as `tools` or `documents`. */
  variables?: Record<string, unknown>;
}

function chooseTemplate(own: ChatTemplates | undefined, { template, variables }: ChatOptions): string {
  const named = typeof own === "string" ? { default: own } : (own ?? {});
  if (template !== undefined && /\{[{%]/.test(template)) return template;
  const name = template ?? (variables?.tools && named.tool_use ? "tool_use" : "default");
  if (Object.hasOwn(named, name)) return named[name];
  if (!own)
    throw new UserError("This tokenizer has no chat template. Set its chatTemplate, or pass { template }.");
  throw new UserError(
    `This tokenizer has no chat template named "${name}". It has ${Object.keys(named).join(", ")}.`,
  );
}

/** Drops what the template wrote after the last message's text. */
function leaveOpen(text: string, messages: ChatMessage[]): string {
  const content = messages.at(-1)?.content;
  const last: unknown = Array.isArray(content) ? content.findLast((block) => block?.text)?.text : content;
  const at = typeof last === "string" ? text.lastIndexOf(last.trim()) : -1;
  if (at < 0)
    throw new UserError(
      "continueFinalMessage needs a last message whose text the template writes unchanged.",
    );
  const whole = (last as string).trimStart();
  return text.slice(0, at) + (text.startsWith(whole, at) ? whole : whole.trimEnd());
}

/** Renders a conversation. Each named special token is a variable, such as `eos_token`. */
export async function renderChat(
  own: ChatTemplates | undefined,
  specialTokens: Record<string, string>,
  messages: ChatMessage[],
  options: ChatOptions,
): Promise<string> {
  if (options.addGenerationPrompt && options.continueFinalMessage) {
    throw new UserError(
      "addGenerationPrompt opens a new message and continueFinalMessage keeps the last one open. Choose one.",
    );
  }
  const source = chooseTemplate(own, options);
  const { Template } = await import("@huggingface/jinja");
  let text: string;
  try {
    text = new Template(source).render({
      ...Object.fromEntries(Object.entries(specialTokens).map(([name, token]) => [`${name}_token`, token])),
      tools: null,
      documents: null,
      ...options.variables,
      messages,
      add_generation_prompt: options.addGenerationPrompt ?? false,
    });
  } catch (error) {
    throw new UserError(`The chat template failed: ${messageOf(error)}`);
  }
  return options.continueFinalMessage ? leaveOpen(text, messages) : text;
}
