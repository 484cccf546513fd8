// The shipped model's translations of a few sentences, which open lesson 1.
import { loadTranslator } from "mtlab";
import * as reference from "..";

const SENTENCES = [
  "Ma sœur est dans le jardin.",
  "Mon oncle a acheté un gâteau pour ses enfants.",
  "Ils ont laissé une voiture rouge devant la maison.",
  "Est-ce que tu peux m'aider à trouver mes clés ?",
];

export async function record(): Promise<Record<string, unknown>> {
  const { translate, dispose } = await loadTranslator({ slots: reference });
  const english = await translate(SENTENCES, { search: "greedy" });
  dispose();
  return { translations: SENTENCES.map((French, i) => ({ French, English: english[i] })) };
}
