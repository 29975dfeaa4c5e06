import { nameOf } from "../../core/names.js";
import type { Slot } from "../../core/slot.js";
import { ElementReader, inheritedBy } from "../../dom/elements.js";
import { type AnyNode, DomType, isCharacterData, nodeNameOf } from "../../dom/any-node.js";
import { type Field, isSelf, sameNodeShapes, type Shape } from "../../objects/compile/model.js";
import { passesAttribute } from "../../stream-paths/names.js";
import type { PathStep } from "../../stream-paths/steps.js";
import { childrenOf } from "../links.js";
import { runOf } from "../set.js";

// The nodes of a tree that a shape's paths lead to.

export const isElement = ({ nodeType }: AnyNode): boolean => nodeType === DomType.Element;

export const namedAs = (node: AnyNode): Slot =>
  ({ name: nameOf(nodeNameOf(node)), namespaceURI: node.namespaceURI ?? "" }) as Slot;

/** The text of an attribute, of a run of text by its first node, or of an element's own runs. */
export function textOf(node: AnyNode): string {
  if (node.nodeType === DomType.Attribute) return node.value;
  return (isElement(node) ? childrenOf(node).filter(isCharacterData) : runOf(node)).map(({ data }) => data).join("");
}

export const startsRun = (node: AnyNode): boolean =>
  isCharacterData(node) && !isCharacterData(node.previousSibling) && textOf(node) !== "";

/** An element's start tag, as a cursor on it would show it. */
export function tagOf(element: AnyNode): ElementReader {
  const tag = new ElementReader(inheritedBy(element, undefined));
  tag.read(element, 0);
  return tag;
}

/** A path's steps, each with its tests. */
export function stagesOf(steps: readonly PathStep[]): PathStep[][] {
  const stages: PathStep[][] = [];
  for (const step of steps) (step.axis === "self" ? stages.at(-1)! : stages[stages.push([]) - 1]).push(step);
  return stages;
}

export function follow(start: AnyNode, steps: readonly PathStep[]): AnyNode[] {
  return stagesOf(steps).reduce((nodes, stage) => nodes.flatMap((node) => stepFrom(node, stage)), [start]);
}

export function stepFrom(parent: AnyNode, [step, ...tests]: readonly PathStep[]): AnyNode[] {
  if (!isElement(parent) || step.axis === "anyDepth" || step.axis === "self") return [];
  if (step.axis === "attribute")
    return Array.from(parent.attributes).filter(
      (each) => step.test.matches(namedAs(each)) && passesAttribute(step.test, namedAs(each)),
    );
  let nodes = childrenOf(parent).filter((each) =>
    step.axis === "text" ? startsRun(each) : isElement(each) && step.test.matches(namedAs(each)),
  );
  for (const test of tests) {
    const tag = tagOf(parent);
    nodes = nodes.filter((node, index) => {
      if (isElement(node)) tag.read(node, 1);
      return test.axis === "self" && test.predicate.holds(tag, index + 1);
    });
  }
  return nodes;
}

/** The nodes that a field's paths enter by their first `depth` steps. */
export function enteredBy(element: AnyNode, { paths, kind }: Field, depth = 1): AnyNode[] {
  return paths.flatMap((path) => {
    if (isSelf(path))
      return sameNodeShapes(kind).flatMap(({ fields }) =>
        fields.flatMap((each) => (each.paths.some(isSelf) ? [] : enteredBy(element, each, depth))),
      );
    return path.up > 0 ? [] : follow(element, stagesOf(path.steps).slice(0, depth).flat());
  });
}

/** A field's matches, in document order. */
export function matchesOf(element: AnyNode, shape: Shape, field: Field): AnyNode[] {
  const found = field.paths.map(({ steps }) => follow(element, steps)).filter(({ length }) => length > 0);
  if (field.count === "otherElements") {
    const named = new Set(
      shape.fields.flatMap((each) => (each.count === "otherElements" ? [] : enteredBy(element, each))),
    );
    return found.flat().filter((node) => !named.has(node));
  }
  if (found.length < 2) return found.flat();
  const [wanted, depth] = [new Set(found.flat()), Math.max(...field.paths.map(({ steps }) => stagesOf(steps).length))];
  const within = (node: AnyNode, left: number): AnyNode[] =>
    left === 0 || !isElement(node)
      ? [node]
      : [node, ...Array.from(node.attributes), ...childrenOf(node).flatMap((child) => within(child, left - 1))];
  return within(element, depth).filter((node) => wanted.has(node));
}

/** Whether another field may use the children that this one's paths go through. */
export function sharesChildren({ fields }: Shape, field: Field): boolean {
  const namesOf = ({ paths }: Field) =>
    paths.flatMap(({ up, steps: [step] }) => (up === 0 && step?.axis === "child" ? [step.test.localName] : []));
  const own = namesOf(field);
  return fields.some(
    (other) =>
      other !== field &&
      other.count !== "otherElements" &&
      other.count !== "exists" &&
      namesOf(other).some((name) => own.includes(name)),
  );
}
