import { Advice, advise, phrase } from "../core/advice.js";
import { XmlError } from "../core/errors.js";
import { alternatives, inNamespace, literal, quote } from "../core/strings.js";
import { scopeAt } from "../dom/elements.js";
import { locationOf } from "../dom/light-nodes.js";
import { type AnyNode, DomType } from "../dom/any-node.js";
import { Bindings, type Compiled, type XPathOptions } from "../xpath/evaluate/bindings.js";
import type { Program } from "../xpath/evaluate/compile.js";
import { asNodeSet } from "../xpath/evaluate/values.js";
import { evaluate, programFor } from "../xpath/expression.js";
import { localNameOf, namespaceOf, qualifiedNameOf } from "../xpath/model/data-model.js";
import { LocationPath } from "../xpath/steps/location-path.js";
import { AxisStep, isAnyDepth } from "../xpath/steps/step.js";
import { branchesOf } from "../xpath/stream/streamed-paths.js";
import { Axis } from "../xpath/syntax/syntax-tree.js";

// What an editor's expressions match, and why one matches nothing.

/** An attribute that an element may not have yet. */
export interface NamedAttribute {
  readonly element: AnyNode;
  readonly prefix: string;
  readonly localName: string;
  readonly uri: string;
}

/** One expression, at one context. */
export class Search {
  constructor(
    private readonly program: Program,
    private readonly context: AnyNode,
    private readonly options: XPathOptions,
  ) {}

  /** The matches of the expression, or of a part of it. */
  nodes(part: Compiled = this.program.root, options = this.options): readonly AnyNode[] {
    const { program } = this;
    const run = part === program.root ? program : (Object.create(program, { root: { value: part } }) as Program);
    return asNodeSet(evaluate(run, this.context, options), "An edit").toArray();
  }

  private upTo({ origin, steps }: LocationPath, count: number, ...more: AxisStep[]): readonly AnyNode[] {
    return this.nodes(new LocationPath(origin, [...steps.slice(0, count), ...more], false));
  }

  /** As `nodes`, but a last step `@name` gives that attribute for each element before it. `//@name` gives only those that exist. */
  nodesToSet(): readonly (AnyNode | NamedAttribute)[] {
    const { program, context, options } = this;
    const branches = branchesOf(program.root);
    if (!branches.some(mayAddAttribute)) return this.nodes();
    const [{ origin, steps }] = branches as LocationPath[];
    // The usual edit of a record needs no search.
    if (
      branches.length === 1 &&
      origin === "context" &&
      steps.length === 1 &&
      program.prefixes.length === 0 &&
      context.nodeType === DomType.Element
    )
      return [{ element: context, prefix: "", localName: steps[0].test.localName!, uri: "" }];
    const bindings = new Bindings(program, options, () => scopeAt(context), false);
    return branches.flatMap((branch): readonly (AnyNode | NamedAttribute)[] => {
      if (!mayAddAttribute(branch)) return this.nodes(branch);
      const { test } = branch.steps.at(-1)!;
      const uri = test.namespaceIn(bindings) ?? "";
      const prefix = uri === "" ? "" : program.prefixes[bindings.namespaces.indexOf(uri)];
      const elements = this.upTo(branch, -1).filter(({ nodeType }) => nodeType === DomType.Element);
      return elements.map((element) => ({ element, prefix, localName: test.localName!, uri }));
    });
  }

  /** The error for an expression without a match. */
  noMatch(): XmlError {
    const { program } = this;
    const path = branchesOf(program.root)[0];
    const [cause, at] = path instanceof LocationPath ? this.explain(path) : ["", this.context];
    return noMatch(program.source, cause, at);
  }

  /** Finds the first step without a match, and looks at what is there in its place. */
  private explain(path: LocationPath): [cause: Advice | string, at: AnyNode] {
    const { steps } = path;
    let count = steps.length - 1;
    while (count > 0 && this.upTo(path, count).length === 0) count--;
    const reached = count < 0 ? [] : this.upTo(path, count);
    if (reached.length === 0) return ["", this.context];
    const { axis, test, predicates } = steps[count];
    const [at] = reached;
    const name = test.localName;
    const untested = predicates.length === 0 ? [] : this.upTo(path, count, new AxisStep(axis, test, []));
    if (untested.length > 0)
      return [
        `The step ${quote(name ?? "*")} matches ${nodesCounted(untested)}, but none passes its test in brackets.`,
        untested[0],
      ];
    const anyName = (programFor(axis === Axis.Attribute ? "@*" : "*").root as LocationPath).steps[0].test;
    const others = name === undefined ? [] : this.upTo(path, count, new AxisStep(axis, anyName, []));
    const near = name === undefined ? undefined : nearestTo(name, others);
    if (near !== undefined)
      return [causeOf(name!, localNameOf(near), namespaceOf(near), near.nodeType === DomType.Element), near];
    const names = [...new Set(others.slice(0, 1000).map((node) => quote(qualifiedNameOf(node))))];
    const there = names.length > 0 ? ` There, a step can take ${alternatives(names)}.` : "";
    const isNamed = count > 0 && steps[count - 1].test.localName !== undefined;
    return [
      isNamed
        ? `The last step that matches is ${quote(qualifiedNameOf(at))}, with ${nodesCounted(reached)}.${there}`
        : there.trim(),
      at,
    ];
  }
}

const nodesCounted = ({ length }: readonly AnyNode[]): string => (length === 1 ? "one node" : `${length} nodes`);

const nearestTo = (name: string, nodes: readonly AnyNode[]): AnyNode | undefined =>
  nodes.find((node) => localNameOf(node) === name) ??
  nodes.find((node) => localNameOf(node).toLowerCase() === name.toLowerCase());

function mayAddAttribute(branch: Compiled): branch is LocationPath {
  if (!(branch instanceof LocationPath)) return false;
  const [before, last] = [branch.steps.at(-2), branch.steps.at(-1)];
  return (
    last?.isPlainAttribute === true &&
    last.test.localName !== undefined &&
    (before === undefined || !isAnyDepth(before))
  );
}

/** Why a step's name has missed a node whose own differs only in letter case, or in its namespace. */
export function causeOf(wanted: string, localName: string, uri: string, isElement: boolean): Advice | string {
  if (wanted !== localName) return `There is ${quote(localName)}, and letter case counts.`;
  const fact = `There is ${quote(localName)} ${inNamespace(uri)}.`;
  if (uri === "" && !isElement) return `${fact} Leave the prefix out.`;
  const byPrefix = phrase(
    { is: "bindPrefix", from: "p", to: uri },
    `add the option namespaces: { p: ${literal(uri)} }`,
  );
  const inAny = phrase({ is: "defaultNamespace", value: "*" }, 'add the option defaultNamespace: "*"');
  return Advice.of(
    fact,
    isElement
      ? advise`To take it by its plain name, ${inAny}.`
      : advise`To take it as ${quote(`p:${localName}`)}, ${byPrefix}.`,
  );
}

export function noMatch(expression: string, cause: Advice | string, at: AnyNode | null): XmlError {
  const wayOut = Advice.of(cause, "If there may be none, use the `optional` option.");
  return new XmlError("NO_MATCH", `Nothing matches ${quote(expression)}`, { ...(at && locationOf(at)), wayOut });
}
