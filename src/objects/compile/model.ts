import type { Conversion } from "../../convert/conversion.js";
import { Branch } from "../../paths/branch.js";
import { NameIndex, type Namespaces, type NameTest } from "../../paths/names.js";
import type { Path } from "../../paths/steps.js";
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
  /** The kind's conversion, if it is only that for a node without attributes. */
  readonly conversion: Conversion<unknown> | null;
  /** For a field that looks beyond its element: those that gather its matches on the way there. */
  sources: readonly ContextSource[] | null = null;
  /** Whether it is one of those. */
  isSource = false;
  /** Whether its path leads to an ancestor, and so its kind's fields are context. */
  isAncestor = false;
  /** For an `optional` field: whether it passes over further matches, as `first` does. */
  takesFirst = false;
  /** 1 if a match of it is something among or below the element's children, and otherwise 0. */
  takesChild = 0;
  /** Whether it takes one match, and the last step of its path does not say in which namespace. */
  readonly mixesNamespaces: boolean;

  constructor(
    /** `""` for one that is no key of the result. */
    readonly key: string,
    /** Its place among the shape's fields. */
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
  /** Undefined until `isDirect` is asked. */
  isDirect: boolean | undefined = undefined;
  /** What the fast path makes of `root`. */
  startState: object | null = null;
  readonly fields: Field[] = [];
  readonly template: Template;
  /** Its fields that can have work left at the end. That of an `optional` is done by the template. */
  readonly unsettled: Field[] = [];
  /** How many of them must match. */
  required = 0;
  /** Its fields for what the others leave. */
  readonly otherElements: Field[] = [];
  readonly otherAttributes: Field[] = [];
  options: ShapeOptions = NO_OPTIONS;
  /** Whether it is generated and has mixed content, so that to pass over a child would change its text. */
  isMixed = false;

  /** The value of a `"field"` is that of its only field, and that of an `"entry"` one entry of a `keyed`. */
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
  /** Where the keys are names, of nodes or of types. */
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

/** The parts of a kind that read the very node which it does. */
export function sameNodeParts(kind: Kind): Kind[] {
  if (kind.is === Is.Shape) return kind.fields.filter(({ paths }) => paths.some(isSelf)).map((field) => field.kind);
  return partsOf(kind);
}

/** The kind itself, those parts, and theirs in turn. */
export function kindsAt(kind: Kind): Set<Kind> {
  const kinds = new Set([kind]);
  for (const each of kinds) for (const part of sameNodeParts(each)) kinds.add(part);
  return kinds;
}

export const sameNodeShapes = (kind: Kind): Shape[] => [...kindsAt(kind)].filter((each) => each.is === Is.Shape);
