import { type Name, NO_NAME } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { addAttribute, Slot } from "../../core/slot.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { Path, TagTest } from "../../stream-paths/steps.js";
import { type Label, labelOf, probeOf, type Vocabulary } from "./labels.js";

/** Thrown for a field that cannot be written. The message is the rest of a sentence about the field. */
export class Unwritable extends Error {}

/** An attribute and its text. */
export interface Given {
  readonly label: Label;
  readonly text: string;
}

/** One step of a path with its tests, as the node that is to be made for it. */
export class RouteStep {
  /** The name of the node to make. Null for `text()`, and for a step that takes any local name. */
  readonly label: Label | null;
  readonly predicates: TagTest[] = [];
  /** The attributes that the step's tests fix, as `[@name='w']` does. */
  readonly fixed: Given[] = [];
  /** Which of the nodes that pass the tests the step takes, from 1, or 0 for any. */
  position = 0;
  /** A key that is equal for the steps that share their nodes. */
  key: string;

  constructor(
    readonly axis: "child" | "attribute" | "text",
    /** The step's name test, or null for `text()`. */
    readonly test: NameTest | null,
    private readonly vocabulary: Vocabulary,
  ) {
    this.label = test?.localName === undefined ? null : labelOf(test, vocabulary);
    this.key = this.label?.key ?? axis;
  }

  addPredicate(predicate: TagTest): void {
    const { onlyPosition, usesPosition, fixed = [] } = predicate;
    if (this.position > 0 || (usesPosition && !(Number.isInteger(onlyPosition) && onlyPosition! > 0)))
      throw new Unwritable("tests a position by more than a last [n]");
    if (usesPosition) return void (this.position = onlyPosition!);
    this.predicates.push(predicate);
    for (const { attribute, value } of fixed) {
      if (attribute.localName === undefined) throw new Unwritable("tests an attribute that it does not name");
      this.fixed.push({ label: labelOf(attribute, this.vocabulary), text: value });
    }
    const tests = this.predicates.map((each) =>
      each.key
        .replace(/\s*=\s*/g, "=")
        .replaceAll('"', "'")
        .trim(),
    );
    this.key = JSON.stringify([this.label?.key, ...tests]);
  }

  /** The label of a node of this step that has this local name. */
  labelFor(localName: string): Label {
    return this.label ?? labelOf(this.test!, this.vocabulary, localName);
  }

  /** Whether the step takes a node of this name. `uri` is null if the namespace is not known. */
  takes(name: Name, uri: string | null): boolean {
    const { test } = this;
    return test !== null && test.matches({ name, namespaceURI: uri ?? test.namespaceURI ?? "" });
  }

  /** Whether an element with these attributes passes the step's tests. */
  holds(label: Label | null, attributes: readonly Given[]): boolean {
    const tag = { node: new Slot(), attributes: [] };
    tag.node.reset(NodeKind.Element, NO_NAME, 0);
    if (label !== null) Object.assign(tag.node, probeOf(label));
    for (const { label, text } of attributes) {
      const { name, namespaceURI } = probeOf(label);
      addAttribute(tag.node, tag.attributes, name, text).namespaceURI = namespaceURI;
    }
    return this.predicates.every((predicate) => predicate.holds(tag, 1));
  }
}

export function stepsOf({ steps }: Path, vocabulary: Vocabulary): RouteStep[] {
  const made: RouteStep[] = [];
  for (const step of steps) {
    if (step.axis === "anyDepth") throw new Unwritable('has "//" in its path, which does not say where a node goes');
    if (step.axis === "self") made.at(-1)!.addPredicate(step.predicate);
    else made.push(new RouteStep(step.axis, step.axis === "text" ? null : step.test, vocabulary));
  }
  return made;
}
