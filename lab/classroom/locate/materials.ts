// What an edit can be made of: the names, fields and expressions at hand, and the kinds of value that they had.
import ts from "@tslab/typescript-for-tslab";
import { NAMES } from "../cells/execute";
import { namesIn } from "../cells/syntax";
import { isName, localsAt, textOf, type Code } from "./code";
import type { Fields, Trace } from "./trace";

export interface Material {
  text: string;
  /** Empty for a variable that is never read. */
  kinds: string[];
  form?: string;
  cost: number;
}

export interface Materials {
  kindsOf(node: ts.Node): string[];
  fieldsOf(node: ts.Node): Fields;
  /** What it adds to an edit's cost that `other` looks unlike the value at `node`. */
  misfit(node: ts.Node, other: ts.Node | Material): number;
  /** What could stand at `node`, of one of these kinds or, given none, of any. */
  at(node: ts.Node, ...kinds: string[]): Material[];
}

const CONSTANTS = {
  number: "0 1 -1 2 3",
  boolean: "true false",
  array: "[]",
  string: '"" "\\x20"',
  nothing: "null undefined",
};

/** `functions` are those of other exercises that the answer could call. */
export function materialsOf(code: Code, traces: Trace[], functions: string[]): Materials {
  const numbers = new Map(code.sites.map((site, number) => [site, number]));
  const numberOf = (node: ts.Node): number =>
    ts.isParenthesizedExpression(node) ? numberOf(node.expression) : (numbers.get(node) ?? -1);
  const seen = code.sites.map((_, site) => [...new Set(traces.flatMap((it) => it.kinds[site] ?? []))]);
  const kindsOf = (node: ts.Node): string[] => seen[numberOf(node)] ?? [];
  const fieldsOf: Materials["fieldsOf"] = (node) =>
    Object.assign({}, ...traces.map((it) => it.fields[numberOf(node)]));
  const formOf = (node: ts.Node): string | undefined =>
    traces.map((it) => it.forms[numberOf(node)]).find(Boolean);
  function misfit(node: ts.Node, other: ts.Node | Material): number {
    const [own, form] = [kindsOf(node).filter((kind) => kind !== "nothing"), formOf(node)];
    const its = "cost" in other ? other : { kinds: kindsOf(other), form: formOf(other) };
    if (own.length > 0 && its.kinds.length > 0 && !its.kinds.some((kind) => own.includes(kind))) return 3;
    return !form || !its.form || form === its.form ? 0 : own.includes("tensor") ? 1 : 2;
  }
  const homeOf = (node: ts.Node): ts.Node => node.getSourceFile();
  const isRead = (node: ts.Node): boolean => isName(node) || ts.isShorthandPropertyAssignment(node);
  const [reads, declarations] = [code.nodes.filter(isRead), code.nodes.filter(ts.isVariableDeclaration)];
  const shared = code.cells.flatMap(({ defines, imports }) => [
    ...defines,
    ...imports.flatMap((it) => Object.keys(it.names)),
  ]);

  /** A variable and its fields. One that is never read is the likeliest to have been meant. */
  function variable(text: string, home?: ts.Node): Material[] {
    if (/^\$notebook\.(tf|plot|check|todo|earlierAnswers)$/.test(text)) return [];
    const isHere = (node: ts.Node): boolean => !home || homeOf(node) === home;
    const uses = reads.filter((it) => isHere(it) && it.getText() === text);
    const declared = declarations.filter(
      ({ name }) => isHere(name) && ts.isIdentifier(name) && namesIn(name)[0] === text,
    );
    const values = [...uses, ...declared.flatMap(({ initializer }) => initializer ?? [])];
    const kinds = [...new Set(values.flatMap(kindsOf))];
    if (uses.some((it) => ts.isCallExpression(it.parent) && it.parent.expression === it))
      kinds.push("function");
    if (!home && kinds.length === 0) kinds.push("function");
    const cost = uses.length > 0 ? 1 : home ? 0 : 2;
    const fields = Object.entries<Fields[string]>(Object.assign({}, ...values.map(fieldsOf))).flatMap(
      ([field, [kind, form]]) => {
        const isUnused =
          kinds.includes("object") && !uses.some(({ parent }) => parent.getText() === text + field);
        const length =
          kind === "array" ? [{ text: `${text}${field}.length`, kinds: ["number"], cost: 2 }] : [];
        return [
          { text: text + field, kinds: [kind], form, cost: !isUnused ? 2 : kind === "function" ? 0 : 1 },
          ...length,
        ];
      },
    );
    return [{ text, kinds, form: values.map(formOf).find(Boolean), cost }, ...fields];
  }

  const everywhere = [
    ...[...new Set([...shared, ...functions])].flatMap((name) => variable(`${NAMES}.${name}`)),
    ...Object.entries(CONSTANTS).flatMap(([kind, texts]) =>
      texts.split(" ").map((text) => ({ text, kinds: [kind], cost: /^[01]$/.test(text) ? 2 : 2.5 })),
    ),
  ];
  const written = code.sites
    .filter((site) => !isName(site) && !ts.isExpressionStatement(site.parent) && kindsOf(site).length > 0)
    .filter((site) => /^[^{}\n]{1,40}$/.test(textOf(site)))
    .map((site) => ({
      ...{ text: site.getText(), kinds: kindsOf(site), form: formOf(site), home: homeOf(site) },
      cost: ts.isCallExpression(site) ? 3 : 2.5,
      needs: reads
        .filter(ts.isIdentifier)
        .filter((it) => site.pos <= it.pos && it.end <= site.end && homeOf(it) === homeOf(site)),
    }));

  const homes = [...new Set(code.nodes.map(homeOf))];
  const local = new Map<string, Material[]>();
  const known = new Map<ts.Node, Material[]>();
  function allAt(node: ts.Node): Material[] {
    const [locals, home] = [localsAt(node).filter((name) => name !== "_"), homeOf(node)];
    const variables = locals.flatMap((name) => {
      const key = `${homes.indexOf(home)} ${name}`;
      return local.get(key) ?? (local.set(key, variable(name, home)).get(key) as Material[]);
    });
    const expressions = written.filter(
      (it) => it.home === home && it.needs.every(({ text }) => locals.includes(text)),
    );
    const taken = new Set([node.getText()]);
    return [...variables, ...everywhere, ...expressions].filter(
      ({ text, kinds }) => !kinds.includes("huge") && !taken.has(text) && taken.add(text),
    );
  }

  function at(node: ts.Node, ...kinds: string[]): Material[] {
    if (!known.has(node)) known.set(node, allAt(node));
    const fits = (it: Material): boolean =>
      !kinds.length || !it.kinds.length || it.kinds.some((kind) => kinds.includes(kind));
    return (known.get(node) as Material[]).filter(fits);
  }

  return { kindsOf, fieldsOf, misfit, at };
}
