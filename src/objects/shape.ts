import { type Conversion, findConversion, typeMeantBy } from "../convert/conversion.js";
import { isNCName } from "../core/chars.js";
import { describe, ownString, quote } from "../core/strings.js";
import { parsePath, type Path, type PathStep } from "./path.js";
import type { ObjectOf, XmlField, XmlFields, XmlKind, XmlShape } from "./types.js";

export type Count = "one" | "optional" | "many";

/** A field as the caller wrote it. It is checked by its shape, which knows its key. */
class FieldSpec {
  constructor(
    readonly count: Count,
    readonly path: unknown,
    readonly kind: unknown,
  ) {}
}

/** A field that must match exactly once. */
export function one<const Kind extends XmlKind>(path: string, kind: Kind): XmlField<ObjectOf<Kind>> {
  return new FieldSpec("one", path, kind) as never;
}

/** A field that may match once, and is null when it does not. */
export function optional<const Kind extends XmlKind>(path: string, kind: Kind): XmlField<ObjectOf<Kind> | null> {
  return new FieldSpec("optional", path, kind) as never;
}

/** A field that gives all of its matches, in document order. */
export function many<const Kind extends XmlKind>(path: string, kind: Kind): XmlField<ObjectOf<Kind>[]> {
  return new FieldSpec("many", path, kind) as never;
}

/**
 * Checks and compiles the fields once. Throws `TypeError`, naming the field, for a wrong path or kind. A getter among
 * them is called before the first read, so that a shape can contain itself.
 */
export function shape<const Fields extends XmlFields>(fields: Fields): XmlShape<ObjectOf<Fields>> {
  return Shape.of(fields, "", new Map()) as never;
}

const WHOLE_KINDS = ["text", "innerXml", "outerXml", "object"] as const;
/** A kind that takes in everything below its element. */
export type WholeKind = (typeof WHOLE_KINDS)[number];

export interface Field {
  readonly key: string;
  /** Its place among the shape's fields. */
  readonly index: number;
  readonly count: Count;
  readonly path: Path;
  readonly kind: Conversion<unknown> | Shape | WholeKind;
}

/** A place that paths lead to from a shape's element: the fields that end there, and the steps that go on. */
export class Branch {
  readonly steps: PathStep[] = [];
  readonly next: Branch[] = [];
  readonly attributeFields: Field[] = [];
  /** The fields that convert the element's own text. */
  readonly textFields: Field[] = [];
  /** The shapes and whole kinds. */
  readonly nestedFields: Field[] = [];

  /** The one field, if all that is wanted here is the element's text. */
  onlyText: Field | null = null;
  /** Whether its steps are all plain names, so that no element matches two. */
  hasPlainSteps = true;

  /** The branch for `step`, which is made if it is new. */
  after(step: PathStep): Branch {
    const index = this.steps.findIndex((known) => known.source === step.source);
    if (index >= 0) return this.next[index];
    this.steps.push(step);
    this.onlyText = null;
    this.hasPlainSteps &&= isNCName(step.source);
    return this.next[this.next.push(new Branch()) - 1];
  }

  add(field: Field): void {
    const { kind, path } = field;
    if (path.attribute !== null) this.attributeFields.push(field);
    else (typeof kind === "string" || kind instanceof Shape ? this.nestedFields : this.textFields).push(field);
    const others = this.steps.length + this.attributeFields.length + this.nestedFields.length;
    this.onlyText = others === 0 && this.textFields.length === 1 ? field : null;
  }
}

/** Getters that make a new shape each time would never come to an end. */
const MOST_SHAPES = 10_000;

export class Shape {
  readonly root = new Branch();
  readonly fields: Field[] = [];
  /** Every key, in order. Copies of it share one layout, and `__proto__` is an ordinary key in them. */
  readonly template: Record<string, unknown>;
  /** The keys whose getters have not been called yet. */
  private readonly waiting: string[] = [];
  private isLinked = false;

  /** `known` holds the plain fields that have been met, which may contain themselves. */
  static of(given: unknown, trail: string, known: Map<unknown, Shape>): Shape {
    if (given instanceof Shape) return given;
    if (isFields(given)) return known.get(given) ?? new Shape(given, trail, known);
    throw new TypeError(
      `A shape must be an object of fields, not ${given instanceof FieldSpec ? "one field" : describe(given)}.`,
    );
  }

  private constructor(
    private readonly given: Record<string, unknown>,
    private readonly trail: string,
    private readonly known: Map<unknown, Shape>,
  ) {
    known.set(given, this);
    const keys = Object.keys(given);
    this.template = Object.fromEntries(keys.map((key) => [key, null]));
    for (const key of keys) {
      if ("get" in Object.getOwnPropertyDescriptor(given, key)!) this.waiting.push(key);
      else this.addField(key);
    }
  }

  /** Calls the getters of every shape that this one reaches, and checks what they give. */
  link(): this {
    if (this.isLinked) return this;
    const reached = new Set<Shape>([this]);
    for (const each of reached) {
      for (; each.waiting.length > 0; each.waiting.shift()) each.addField(each.waiting[0]);
      for (const { kind, key } of each.fields) {
        if (kind instanceof Shape && !kind.isLinked) reached.add(kind);
        if (reached.size > MOST_SHAPES)
          throw each.wrong(key, "makes a new shape each time. Let its getter name one that exists");
      }
    }
    for (const each of reached) each.checkEnds();
    for (const each of reached) each.isLinked = true;
    return this;
  }

  /** A shape may contain itself only further down. */
  private checkEnds(): void {
    const here = new Set<Shape>([this]);
    for (const each of here) {
      for (const { kind, key } of each.root.nestedFields) {
        if (kind === this) throw each.wrong(key, 'contains its own shape at the path ".", and so would never end');
        if (kind instanceof Shape) here.add(kind);
      }
    }
  }

  private wrong(key: string, problem: string, hint = ""): TypeError {
    return new TypeError(`The field ${quote(this.trail + key)} ${problem}.${hint}`);
  }

  private addField(key: string): void {
    const given = this.given[key];
    const isOptional = typeof given === "string" && given.endsWith("?");
    const spec = given instanceof FieldSpec ? given : new FieldSpec(isOptional ? "optional" : "one", key, given);
    if (typeof spec.path !== "string") throw this.wrong(key, `needs a string as its path, not ${describe(spec.path)}`);
    const path = parsePath(spec.path);
    if (typeof path === "string") throw this.wrong(key, path);
    const kind = this.kindOf(key, spec.kind);
    if (kind instanceof Shape && path.attribute !== null)
      throw this.wrong(key, "is an attribute, which cannot have a shape");
    const field = { key, index: this.fields.length, count: spec.count, path, kind };
    this.fields.push(field);
    path.steps.reduce((branch, step) => branch.after(step), this.root).add(field);
  }

  private kindOf(key: string, given: unknown): Field["kind"] {
    const kind = WHOLE_KINDS.find((whole) => whole === given) ?? findConversion(given);
    if (kind !== undefined) return kind;
    if (typeof given === "function")
      return { parse: (text) => (given as (text: string) => unknown)(ownString(text)), isNullable: false };
    if (given instanceof Shape || isFields(given))
      return Shape.of(given, `${this.trail}${key}.`.slice(-60), this.known);
    throw this.wrong(
      key,
      `has the kind ${given instanceof FieldSpec ? "of another field" : describe(given)}. It must be a type such as "string" ` +
        `or "int?", a shape, a function, ${WHOLE_KINDS.map(quote).join(" or ")}`,
      typeMeantBy(given),
    );
  }
}

/** Whether this is an object of fields. It calls no getter. */
function isFields(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]" && !(value instanceof FieldSpec);
}
