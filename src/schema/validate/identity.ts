import { Role } from "../../core/names.js";
import type { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import type { IdentityPath, NameStep } from "../components.js";
import { Problem } from "../problem.js";
import type { Value } from "../values/simple-type.js";
import type { Work } from "../work.js";
import type { AttributeFacts } from "./attributes.js";
import { Content, type Frame } from "./frame.js";
import { type KeyScope, KeyTables, describeConstraint } from "./key-tables.js";
import type { Reporter } from "./reporter.js";

// 3.11.4 Identity-constraint Validation Rules, on a stream

/** One path of a scope's selector. */
interface Selector {
  readonly scope: KeyScope;
  readonly path: IdentityPath;
}

/** An element that a selector has chosen, while its fields are being found. */
interface Target {
  readonly scope: KeyScope;
  readonly frame: Frame;
  /** For each field: undefined at first, null once it has matched, and then the key of its value. */
  readonly keys: (string | null | undefined)[];
  readonly texts: string[];
  /** Whether an error has been reported for this element, or for one of its fields. */
  isSpoilt: boolean;
}

/** An element whose value will be a field's. */
interface Capture {
  readonly target: Target;
  readonly field: number;
  readonly frame: Frame;
}

function passes({ localName, namespaceURI }: NameStep, name: string, uri: string): boolean {
  return (localName === undefined || localName === name) && (namespaceURI === undefined || namespaceURI === uri);
}

/** Whether the path's steps lead from one open element to another. */
function leadsTo({ isDeep, steps }: IdentityPath, from: Frame, to: Frame): boolean {
  const distance = to.depth - from.depth;
  if (isDeep ? distance < steps.length : distance !== steps.length) return false;
  for (let index = steps.length - 1, at = to; index >= 0; index--, at = at.parent!) {
    if (!passes(steps[index], at.name.localName, at.namespaceURI)) return false;
  }
  return true;
}

/** The local name that an element needs for the path to choose it, or "*". */
const lastNameOf = ({ steps }: IdentityPath): string =>
  steps.length === 0 ? "*" : (steps[steps.length - 1].localName ?? "*");

const furthest = (reach: number, { isDeep, steps }: IdentityPath): number =>
  Math.max(reach, isDeep ? Infinity : steps.length);

const tooNested = (): string => "Elements with identity constraints are nested deeply";

/** Finds the elements that selectors choose, and the values of their fields. */
export class IdentityCheck {
  private readonly tables: KeyTables;
  /** The selectors of the open scopes, by `lastNameOf`, innermost last. */
  private readonly selectors = new Map<string, Selector[]>();
  private readonly anyName = this.selectorsFor("*");
  private readonly targets: Target[] = [];
  private readonly captures: Capture[] = [];
  private elementCount = 0;
  /** The most levels that any selector so far, and any field, can lead below its element. */
  private selectorReach = 0;
  private fieldReach = 0;

  constructor(
    private readonly reporter: Reporter,
    private readonly attributes: readonly Slot[],
    private readonly work: Work,
  ) {
    this.tables = new KeyTables(reporter);
  }

  get isActive(): boolean {
    return this.tables.scopes.length > 0;
  }

  /** Whether the value of the element that has just started is needed. */
  wants(frame: Frame): boolean {
    return this.captures.length > 0 && this.captures[this.captures.length - 1].frame === frame;
  }

  /** Takes in a start tag, after its attributes have been validated. */
  start(frame: Frame, attributeCount: number): void {
    const { targets } = this;
    const constraints = frame.declaration?.identityConstraints;
    if (constraints !== undefined && constraints.length > 0) {
      for (const scope of this.tables.open(frame, constraints)) {
        for (const path of scope.constraint.selector) this.selectorsFor(lastNameOf(path)).push({ scope, path });
        this.selectorReach = scope.constraint.selector.reduce(furthest, this.selectorReach);
        for (const { paths } of scope.constraint.fields) this.fieldReach = paths.reduce(furthest, this.fieldReach);
      }
    }
    let first = targets.length;
    while (first > 0 && frame.depth - targets[first - 1].frame.depth <= this.fieldReach) first--;
    this.work.spend(targets.length - first, tooNested);
    for (let index = first; index < targets.length; index++) this.matchFields(targets[index], frame, attributeCount);
    this.elementCount++;
    const named = this.selectors.get(frame.name.localName);
    if (named !== undefined) this.select(named, frame, attributeCount);
    this.select(this.anyName, frame, attributeCount);
  }

  private selectorsFor(name: string): Selector[] {
    if (!this.selectors.has(name)) this.selectors.set(name, []);
    return this.selectors.get(name)!;
  }

  private select(selectors: readonly Selector[], frame: Frame, attributeCount: number): void {
    let first = selectors.length;
    while (first > 0 && frame.depth - selectors[first - 1].scope.frame.depth <= this.selectorReach) first--;
    this.work.spend(selectors.length - first, tooNested);
    for (let index = first; index < selectors.length; index++) {
      const { scope, path } = selectors[index];
      if (!leadsTo(path, scope.frame, frame) || scope.lastChosen === this.elementCount) continue;
      scope.lastChosen = this.elementCount;
      const { fields, needsOnlyTag } = scope.constraint;
      const target: Target = {
        scope,
        frame,
        keys: fields.map(() => undefined),
        texts: fields.map(() => ""),
        isSpoilt: false,
      };
      this.matchFields(target, frame, attributeCount);
      if (needsOnlyTag) this.complete(target);
      else this.targets.push(target);
    }
  }

  private matchFields(target: Target, frame: Frame, attributeCount: number): void {
    const { fields } = target.scope.constraint;
    for (let field = 0; field < fields.length; field++) {
      // Two paths of one field may lead to the same node, which then counts once.
      let matched: object | null = null;
      for (const path of fields[field].paths) {
        if (!leadsTo(path, target.frame, frame)) continue;
        const { attribute } = path;
        if (attribute === null) {
          if (matched !== frame && this.count(target, field)) this.captures.push({ target, field, frame });
          matched = frame;
          continue;
        }
        for (let index = 0; index < attributeCount; index++) {
          const slot = this.attributes[index];
          if (
            !passes(attribute, slot.name.localName, slot.namespaceURI) ||
            slot.name.role === Role.Declaration ||
            slot === matched
          )
            continue;
          matched = slot;
          if (this.count(target, field)) this.giveAttribute(target, field, slot);
        }
      }
    }
  }

  /** Gives a field an attribute's value. An undeclared attribute has no type, and is compared as text. */
  private giveAttribute(target: Target, field: number, { value, schema }: Slot): void {
    const facts = schema as AttributeFacts | null;
    if (facts?.validity === "invalid") target.isSpoilt = true;
    else this.give(target, field, facts?.value?.key ?? facts?.simpleType?.normalize(value) ?? value, value);
  }

  /** Counts one more match of a field. False if that is one too many. */
  private count(target: Target, field: number): boolean {
    const isFirst = target.keys[field] === undefined;
    if (isFirst) target.keys[field] = null;
    else this.refuse(target, field, "cvc-identity-constraint.3", "matches more than once");
    return isFirst;
  }

  private give(target: Target, field: number, key: string, text: string): void {
    target.keys[field] = key;
    target.texts[field] = text;
  }

  private refuse(target: Target, field: number, rule: string, how: string): void {
    const { constraint } = target.scope;
    if (!target.isSpoilt)
      this.reporter.report(
        new Problem(
          rule,
          `The field ${quote(constraint.fields[field].source)} of ${describeConstraint(constraint)} ${how}`,
        ),
        target.frame,
      );
    target.isSpoilt = true;
  }

  /** Takes in an end tag. `value` is that of the element's text, if that is wanted and valid. */
  end(frame: Frame, value: Value | null, text: string): void {
    const { captures, targets } = this;
    while (this.wants(frame)) {
      const { target, field } = captures.pop()!;
      if (frame.validity === "invalid") target.isSpoilt = true;
      else if (frame.simpleType === null && frame.content !== Content.Skipped)
        this.refuse(target, field, "cvc-identity-constraint.3", "matches an element whose type is not simple");
      else if (target.scope.constraint.kind === "key" && frame.declaration?.isNillable)
        this.refuse(target, field, "cvc-identity-constraint.4.2.3", "matches an element that is nillable");
      else if (value !== null) this.give(target, field, value.key, text);
    }
    while (targets.length > 0 && targets[targets.length - 1].frame === frame) this.complete(targets.pop()!);
    const closed = this.tables.close(frame);
    if (closed !== null)
      for (const { constraint } of closed)
        for (const path of constraint.selector) this.selectorsFor(lastNameOf(path)).pop();
  }

  private complete(target: Target): void {
    const { scope, frame, keys, texts } = target;
    const missing = keys.findIndex((key) => typeof key !== "string");
    // An element that is at fault already may well lack the field for that very reason.
    if (missing >= 0 && frame.validity === "invalid") target.isSpoilt = true;
    if (missing >= 0 && scope.constraint.kind === "key")
      this.refuse(target, missing, "cvc-identity-constraint.4.2.1", "is missing");
    if (target.isSpoilt) this.tables.spoilt.add(scope.constraint);
    else if (missing < 0) this.tables.add(scope, frame, keys as string[], texts);
  }
}
