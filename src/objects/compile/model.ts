import type { Conversion } from "../../convert/conversion.js";
import { Branch } from "../../stream-paths/branch.js";
import { NameIndex, type Namespaces, type NameTest } from "../../stream-paths/names.js";
import type { Path } from "../../stream-paths/steps.js";
import type { Count } from "../specs.js";
import type { ShapeOptions } from "../types.js";
import { NO_NAMESPACES } from "./namespaces.js";
import { Template } from "./template.js";

// Kinds and fields once they are compiled, with every name bound.

export const enum Is {
  /** The node's own text, converted. */
  Text,
  Whole,
  Shape,
  Choice,
  Nullable,
  Unextended,
  Transform,
  /** Another kind, on an element that must have a certain name. */
  Named,
}

export const WHOLE_KINDS = ["text", "innerXml", "outerXml", "object", "tree"] as const;
/** A kind that takes in everything below its element. */
export type WholeKind = (typeof WHOLE_KINDS)[number];

export type Kind =
  | { readonly is: Is.Text; readonly conversion: Conversion<unknown>; readonly options?: ShapeOptions }
  | { readonly is: Is.Whole; readonly name: WholeKind }
  | Shape
  | Choice
  | { readonly is: Is.Nullable | Is.Unextended; readonly inner: Kind }
  | {
      readonly is: Is.Transform;
      readonly inner: Kind;
      readonly next: (value: unknown) => unknown;
      readonly back: unknown;
    }
  | {
      readonly is: Is.Named;
      readonly inner: Kind;
      readonly test: NameTest;
      readonly options: ShapeOptions;
      readonly namespaces: Namespaces;
    };

export class Field {
  /** The kind's conversion, if converting the text is all that the kind does for a node without attributes. */
  readonly conversion: Conversion<unknown> | null;
  /** For a context field: the hidden fields that gather its matches from each ancestor, before its element is reached. */
  sources: readonly ContextSource[] | null = null;
  /** Whether this is one of the hidden fields in another's `sources`. */
  isSource = false;
  /** Whether the path leads to an ancestor, so that the fields of its kind are context. */
  isAncestor = false;
  /** For an `optional` field: whether it passes over further matches, as `first` does. */
  takesFirst = false;
  /** The shape option `plain`. */
  isPlain = false;
  /** 1 if the field's matches lie among or below the element's children, and otherwise 0. */
  takesChild = 0;
  /** Whether the field takes one match, and the last step of its path leaves the namespace open. */
  readonly mixesNamespaces: boolean;

  constructor(
    /** The key in the result. It is `""` for a field that is used as a kind. */
    readonly key: string,
    /** The index in the shape's `fields`. */
    readonly index: number,
    readonly count: Exclude<Count, "first">,
    readonly source: string,
    readonly paths: readonly Path[],
    readonly kind: Kind,
    readonly fallback: unknown,
  ) {
    const last = paths[0].steps.at(-1);
    this.mixesNamespaces =
      (count === "one" || count === "optional") && last?.axis === "child" && last.test.namespaceURI === undefined;
    const inner = kind.is === Is.Unextended ? kind.inner : kind;
    this.conversion = inner.is === Is.Text ? inner.conversion : null;
  }
}

/** The alternatives of a field's path that start at one ancestor. */
export interface ContextSource {
  readonly up: number;
  readonly field: Field;
}

/** What a path ends in: a field, and what that takes of the node. */
export interface End {
  readonly field: Field;
  readonly gives: Path["gives"];
}

const NO_OPTIONS: ShapeOptions = {};

export class Shape {
  readonly is = Is.Shape;
  readonly root = new Branch<End>();
  /** The cached answer of `isDirect`. */
  isDirect: boolean | undefined = undefined;
  /** The cached start state of the direct collector's automaton. */
  startState: object | null = null;
  readonly fields: Field[] = [];
  readonly template: Template;
  /**
   * The fields that may need work at the end of the object. An `optional` needs none, since the template holds its
   * fallback.
   */
  readonly unsettled: Field[] = [];
  /** How many fields must match. */
  required = 0;
  /** The fields that take what the others leave. */
  readonly otherElements: Field[] = [];
  readonly otherAttributes: Field[] = [];
  options: ShapeOptions = NO_OPTIONS;
  /** Whether the shape is generated and has mixed content, so that passing over a child would change its text. */
  isMixed = false;

  /**
   * With the role `"field"`, the shape gives the value of its only field. With `"entry"` it gives one entry of a
   * `keyed`.
   */
  constructor(
    keys: readonly string[],
    readonly role: "object" | "field" | "entry" = "object",
    readonly namespaces = NO_NAMESPACES,
  ) {
    this.template = new Template(keys);
  }

  /** The option of that name, which marks a generated shape. */
  get targetNamespace(): string | undefined {
    return this.options.targetNamespace;
  }
}

export interface Case {
  readonly key: string;
  readonly kind: Kind;
}

export class Choice {
  readonly is = Is.Choice;
  readonly byKey = new Map<string, Case>();
  /** The cases by name test, where the keys are names of nodes or of types. */
  readonly byName = new NameIndex<Case>();
  options: ShapeOptions = NO_OPTIONS;

  constructor(
    /** The attribute that decides, or null where the node's name does. */
    readonly by: NameTest | null,
    readonly isByType: boolean,
    readonly namespaces: Namespaces,
  ) {}
}

/** The kinds that a value of this kind is made from. */
export function partsOf(kind: Kind): Kind[] {
  if (kind.is === Is.Shape) return kind.fields.map((field) => field.kind);
  if (kind.is === Is.Choice) return Array.from(kind.byKey.values(), (each) => each.kind);
  return "inner" in kind ? [kind.inner] : [];
}

export const isSelf = ({ up, steps, gives }: Path): boolean => up === 0 && steps.length === 0 && gives === "node";

/** The parts of a kind that read the same node as the kind itself. */
export function sameNodeParts(kind: Kind): Kind[] {
  if (kind.is === Is.Shape) return kind.fields.filter(({ paths }) => paths.some(isSelf)).map((field) => field.kind);
  return partsOf(kind);
}

/** All the kinds that read the same node as this one, itself included. */
export function kindsAt(kind: Kind): Set<Kind> {
  const kinds = new Set([kind]);
  for (const each of kinds) for (const part of sameNodeParts(each)) kinds.add(part);
  return kinds;
}

export const sameNodeShapes = (kind: Kind): Shape[] => [...kindsAt(kind)].filter((each) => each.is === Is.Shape);
