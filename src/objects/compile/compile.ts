import { findConversion, typeMeantBy } from "../../convert/conversion.js";
import { isQName } from "../../core/chars.js";
import { entryOf } from "../../core/maps.js";
import { XSI_NAMESPACE } from "../../core/names.js";
import { alternatives, describe, ownString, quote } from "../../core/strings.js";
import { type Namespaces, parseNameTest } from "../../stream-paths/names.js";
import { parsePath } from "../../stream-paths/parse-path.js";
import { PathSyntaxError } from "../../stream-paths/path-text.js";
import { lastAxis, type Path } from "../../stream-paths/steps.js";
import { FieldSpec, isFields, isStandardSchema, type KindDetails, KindSpec } from "../specs.js";
import type { ShapeOptions, StandardSchemaLike } from "../types.js";
import { byContent } from "./by-content.js";
import { withTargetNamespace } from "./early-modules.js";
import { Choice, Field, Is, isSelf, type Kind, sameNodeShapes, Shape, WHOLE_KINDS } from "./model.js";
import { NO_NAMESPACES, withOptions } from "./namespaces.js";
import { throughSchema } from "./standard-schema.js";

/** What a kind inherits from the shapes around it. */
interface KindContext {
  readonly namespaces: Namespaces;
  /** The keys that lead to the kind, for a message. */
  readonly trail: string;
  /** For the kind of a path such as `..`, which ends on an open element: how far up that is. */
  readonly up: number;
  /** Whether the nearest shape with options is `writable`. */
  readonly isWritable?: boolean | undefined;
  readonly isPlain?: boolean | undefined;
}

/** Getters that make a new shape each time would never come to an end. */
const MOST_SHAPES = 50_000;
const MOST_LAZIES = 200;

type Compiled = WeakMap<Namespaces, WeakMap<object, Kind>>;

/** The result of `shape`, `choice` and their like never changes, so it is compiled once for each set of namespaces. */
const kept: Compiled = new WeakMap();

function remember(compiled: Compiled, namespaces: Namespaces, given: object, kind: Kind): void {
  entryOf(compiled, namespaces, () => new WeakMap()).set(given, kind);
}

function wrong({ trail }: KindContext, problem: string, hint = ""): TypeError {
  return new TypeError(`${trail === "" ? "The shape" : `The field ${quote(trail)}`} ${problem}.${hint}`);
}

const inside = (place: KindContext, key: string): KindContext => ({
  ...place,
  trail: (place.trail === "" || key === "" ? place.trail + key : `${place.trail}.${key}`).slice(-60),
});

/** True while a `lazy` makes its kind. That is compiled next, so `shape` need not check it first. */
let isInLazy = false;

function madeBy(lazy: { readonly inner: unknown }): unknown {
  const wasInLazy = isInLazy;
  isInLazy = true;
  try {
    return lazy.inner;
  } finally {
    isInLazy = wasInLazy;
  }
}

/** Compiles one kind and all that it reaches. The parts of a shape or choice wait in a queue, so nothing recurses. */
class Compiler {
  private readonly queue: (() => void)[] = [];
  private readonly known: Compiled = new WeakMap();
  private readonly specs: [Namespaces, KindSpec, Kind][] = [];
  private readonly merged = new Map<Namespaces, Map<unknown, Map<unknown, Namespaces>>>();
  private readonly parsed = new Map<Namespaces, Map<string, Path[]>>();
  private readonly shapes = new Map<Shape, KindContext>();
  /**
   * The `lazy` kinds that are being compiled, with no field between them and the current kind. Meeting one again is a
   * cycle.
   */
  private readonly openLazies = new Set<KindDetails>();

  /** With `isCheck`, the compiler only checks: it calls no getter, and passes over what `shape` has checked before. */
  constructor(private readonly isCheck: boolean) {}

  run(given: unknown, namespaces: Namespaces): Kind {
    const kind = this.kindOf(given, { namespaces, trail: "", up: 0 });
    for (const work of this.queue) work();
    if (this.isCheck) return kind;
    for (const [shape, place] of this.shapes) checkFields(shape, place);
    for (const spec of this.specs) remember(kept, ...spec);
    return kind;
  }

  private kindOf(given: unknown, place: KindContext): Kind {
    const whole = WHOLE_KINDS.find((name) => name === given);
    if (whole !== undefined) return { is: Is.Whole, name: whole };
    if (isStandardSchema(given)) return this.compileSpec({ is: "transform", inner: "string", next: given }, place);
    const conversion = findConversion(given);
    if (conversion !== undefined) return { is: Is.Text, conversion };
    if (typeof given === "function") {
      const parse = (text: string) => (given as (text: string) => unknown)(ownString(text));
      return { is: Is.Text, conversion: { parse, isNullable: false } };
    }
    if (given instanceof KindSpec || given instanceof FieldSpec || isFields(given)) return this.once(given, place);
    const kinds = `an object of fields, a type such as "string" or "int?", a shape, a field, a function, ${alternatives(WHOLE_KINDS.map(quote))}`;
    const hint = Array.isArray(given) ? insteadOfArray(given, place) : typeMeantBy(given);
    throw wrong(place, `has the kind ${describe(given)}. It must be ${kinds}`, hint);
  }

  private once(given: KindSpec | FieldSpec | Record<string, unknown>, place: KindContext): Kind {
    const { namespaces, up } = place;
    const known = up > 0 ? undefined : (this.known.get(namespaces)?.get(given) ?? kept.get(namespaces)?.get(given));
    if (known !== undefined) return known;
    let kind: Kind;
    if (given instanceof KindSpec) kind = this.compileSpec(given.details, place);
    else kind = given instanceof FieldSpec ? this.shapeOf({ "": given }, place, "field") : this.shapeOf(given, place);
    if (up > 0) return kind;
    remember(this.known, namespaces, given, kind);
    if (given instanceof KindSpec) this.specs.push([namespaces, given, kind]);
    return kind;
  }

  private compileSpec(details: KindDetails, place: KindContext): Kind {
    switch (details.is) {
      case "conversion":
        return { is: Is.Text, conversion: details.conversion };
      case "compiled":
        return details.kind as Kind;
      case "nullable":
        return { is: Is.Nullable, inner: this.kindOf(details.inner, place) };
      case "unextended":
        return { is: Is.Unextended, inner: this.kindOf(details.inner, place) };
      case "lazy":
        return this.isCheck ? new Shape([]) : this.lazyKind(details, place);
      case "choice":
        return this.choiceOf(details.cases, details.by, place);
      case "transform": {
        const next = isStandardSchema(details.next) ? throughSchema(details.next as StandardSchemaLike) : details.next;
        if (typeof next !== "function")
          throw wrong(place, `needs a function or a Standard Schema to transform by, not ${describe(next)}`);
        return {
          is: Is.Transform,
          inner: this.kindOf(details.inner, place),
          next: next as (value: unknown) => unknown,
          back: details.back,
        };
      }
      case "shape": {
        if (this.isCheck) return new Shape([]);
        const { options } = details;
        const namespaces = this.namespacesIn(place.namespaces, options);
        let inner = this.kindOf(details.inner, {
          ...place,
          namespaces,
          isWritable: options.writable,
          isPlain: options.plain,
        });
        const isChoice = details.inner instanceof KindSpec && details.inner.details.is === "choice";
        if (inner.is === Is.Choice ? isChoice : inner.is === Is.Shape && isFields(details.inner))
          (inner as Shape | Choice).options = options;
        else if (inner.is === Is.Text && (options.pattern ?? options.itemPattern ?? options.cdata))
          inner = { ...inner, options };
        return options.element === undefined
          ? inner
          : { is: Is.Named, inner, test: parseNameTest(options.element, namespaces), options, namespaces };
      }
    }
  }

  /** As `withOptions`. The thousands of shapes in a generated module share a few tables, so each is merged only once. */
  private namespacesIn(outer: Namespaces, options: ShapeOptions): Namespaces {
    const byTable = entryOf(this.merged, outer, () => new Map());
    const byDefault = entryOf(byTable, options.namespaces, () => new Map());
    return entryOf(byDefault, options.defaultNamespace, () => withOptions(outer, options));
  }

  private lazyKind(details: KindDetails & { readonly inner: unknown }, place: KindContext): Kind {
    const { openLazies } = this;
    if (openLazies.has(details) || openLazies.size > MOST_LAZIES)
      throw wrong(place, "is a lazy() that only leads to itself. A shape may contain itself in a field or a case");
    openLazies.add(details);
    const kind = this.kindOf(withTargetNamespace(madeBy(details)), place);
    openLazies.delete(details);
    return kind;
  }

  /** Queues `add` for each entry of the fields or cases. */
  private forEachLater(
    given: Record<string, unknown>,
    place: KindContext,
    add: (key: string, value: unknown) => void,
  ): void {
    if (this.queue.length > MOST_SHAPES)
      throw wrong(place, "makes a new shape each time. Let its getter name one that exists");
    this.queue.push(() => {
      for (const key of Object.keys(given)) {
        if (!this.isCheck || "value" in Object.getOwnPropertyDescriptor(given, key)!) add(key, given[key]);
      }
    });
  }

  private choiceOf(cases: unknown, by: unknown, place: KindContext): Choice {
    if (!isFields(cases)) throw wrong(place, `needs an object of cases, not ${describe(cases)}`);
    if (by !== undefined && (typeof by !== "string" || !isQName(by.replace(/^@(?:\*:)?/, "")) || !by.startsWith("@"))) {
      throw wrong(place, `needs an attribute such as "@type" to choose by, not ${describe(by)}`);
    }
    const { namespaces } = place;
    const test =
      by === undefined
        ? null
        : parseNameTest(by.slice(1), by === "@xsi:type" ? new Map([["xsi", XSI_NAMESPACE]]) : namespaces, true);
    const choice = new Choice(test, test?.namespaceURI === XSI_NAMESPACE && test.localName === "type", namespaces);
    this.forEachLater(cases, place, (key, given) => {
      const each = { key, kind: this.kindOf(given, inside(place, key)) };
      choice.byKey.set(key, each);
      if (key === "*" || (test === null ? key === "#text" : key === "" || !choice.isByType)) return;
      if (!isQName(key.replace(/^\*:/, "").replace(/:\*$/, "")))
        throw wrong(place, `has the case ${quote(key)}, which is no name`);
      choice.byName.add(
        parseNameTest(choice.isByType && !key.includes(":") ? `*:${key}` : key, namespaces),
        () => each,
      );
    });
    return choice;
  }

  private shapeOf(fields: Record<string, unknown>, place: KindContext, role?: Shape["role"]): Shape {
    const shape = new Shape(Object.keys(fields), role, place.namespaces);
    if (role === "field" && place.isWritable) shape.options = { writable: true };
    this.shapes.set(shape, place);
    this.forEachLater(fields, place, (key, given) => {
      const isOptional = typeof given === "string" && given.endsWith("?");
      const spec = given instanceof FieldSpec ? given : new FieldSpec(isOptional ? "optional" : "one", key, given);
      this.addField(shape, key, spec, role === "entry" ? place : inside(place, key));
    });
    return shape;
  }

  private addField(shape: Shape, key: string, spec: FieldSpec, place: KindContext): void {
    const { path: source, extra } = spec;
    const count = spec.count === "first" ? "optional" : spec.count;
    if (typeof source !== "string") throw wrong(place, `needs a string as its path, not ${describe(source)}`);
    let paths = this.pathsIn(source, place);
    // An ancestor has not ended yet, so its fields are read one by one, as context.
    const [{ up, steps, gives }] = paths;
    const isAncestor = paths.length === 1 && up > 0 && steps.length === 0 && gives === "node" && count !== "exists";
    if (isAncestor) paths = [{ ...paths[0], up: 0 }];
    const within = { ...place, up: isAncestor ? up : 0 };
    const kind =
      count === "keyed"
        ? this.shapeOf(
            { key: new FieldSpec("one", extra, "string"), value: new FieldSpec("one", ".", spec.kind) },
            within,
            "entry",
          )
        : this.kindOf(spec.kind, within);
    if (isAncestor && !isShape(kind)) {
      throw wrong(
        place,
        "would read all of an ancestor, which has not ended. Give it fields, or a path to what comes before",
      );
    }
    const field = new Field(key, shape.fields.length, count, source, paths, kind, extra);
    field.isAncestor = isAncestor;
    field.isPlain = place.isPlain === true;
    field.takesFirst = spec.count === "first";
    // A generated wildcard would take every child of a document of another version. Its matches do not count, so that
    // this is still noticed.
    const isWildcard = count === "otherElements" && shape.targetNamespace !== undefined;
    field.takesChild = Number(!isWildcard && paths.some((path) => takesChild(path, kind)));
    shape.isMixed ||= shape.targetNamespace !== undefined && paths.some(({ steps }) => steps[0]?.axis === "text");
    shape.fields.push(field);
    if (count === "otherElements" || count === "otherAttributes") {
      if (place.up > 0) throw wrong(place, "would read the rest of an ancestor, which has not ended");
      shape[count].push(field);
    } else if (paths.some((path) => path.up > 0)) field.sources = sourcesOf(field);
    else for (const path of paths) shape.root.add(path.steps, { field, gives: path.gives });
    if (count === "optional") shape.template.model[key] = extra;
    else if (count === "exists") shape.template.model[key] = false;
    else if (count === "one") shape.required++;
    else shape.template[count === "many" || count === "otherElements" ? "lists" : "tables"].push(key);
    if (count !== "optional" || field.sources !== null) shape.unsettled.push(field);
  }

  /** The thousands of fields in a generated module share few paths, so each is parsed only once. */
  private pathsIn(source: string, place: KindContext): readonly Path[] {
    const bySource = entryOf(this.parsed, place.namespaces, () => new Map());
    const paths = entryOf(bySource, source, () => parsedIn(source, place));
    return place.up === 0 ? paths : paths.map((path) => ({ ...path, up: path.up + place.up }));
  }
}

function parsedIn(source: string, place: KindContext): Path[] {
  try {
    return parsePath(source, place.namespaces);
  } catch (error) {
    throw error instanceof PathSyntaxError
      ? wrong(place, `has the path ${quote(source)}, which ${error.message}`)
      : error;
  }
}

/**
 * Whether a match of the path takes something among or below the element's children. A shape at "." tells that itself,
 * once it has been read.
 */
function takesChild(path: Path, kind: Kind): boolean {
  if (!isSelf(path)) return path.up === 0 && path.steps.some(({ axis }) => axis === "child" || axis === "anyDepth");
  let inner = kind;
  while ("inner" in inner) inner = inner.inner;
  return inner.is === Is.Whole;
}

function insteadOfArray([item]: readonly unknown[], { trail }: KindContext): string {
  const kind = typeof item === "string" ? quote(item) : "kind";
  const list =
    typeof item === "string" && findConversion(`${item}[]`) ? ` For words in one text, write "${item}[]".` : "";
  return ` For an array of all matches, write many(${quote(trail.split(".").at(-1) || "path")}, ${kind}).${list}`;
}

function isShape(kind: Kind): boolean {
  return kind.is === Is.Transform ? isShape(kind.inner) : kind.is === Is.Shape;
}

function sourcesOf({ key, count, source, paths, kind, fallback, takesFirst }: Field): Field["sources"] {
  return [...new Set(paths.map((path) => path.up))].map((up) => {
    const own = paths.filter((path) => path.up === up);
    return {
      up,
      field: Object.assign(new Field(key, -1, count, source, own, kind, fallback), { isSource: true, takesFirst }),
    };
  });
}

/** The checks that need the shapes of the fields to be complete. */
function checkFields(shape: Shape, place: KindContext): void {
  for (const { key, paths, kind, count } of shape.fields) {
    if (kind.is === Is.Text) continue;
    const isForLeaves =
      count !== "exists" &&
      paths.every((path) => path.gives !== "node" || /attribute|text/.test(lastAxis(path.steps) ?? ""));
    const needsElement = (part: Kind): boolean =>
      part.is === Is.Shape
        ? part.fields.length === 0 ||
          part.fields.some((each) => each.paths.every((path) => path.up === 0 && path.steps.length > 0))
        : part.is === Is.Whole && part.name === "tree";
    if (isForLeaves && needsElement(kind))
      throw wrong(inside(place, key), "is an attribute or text, which cannot have a shape of children, nor be a tree");
    if (paths.some(isSelf) && sameNodeShapes(kind).includes(shape))
      throw wrong(inside(place, key), 'contains its own shape at the path ".", and so would never end');
  }
}

/** Throws `TypeError`, naming the field, for what can be found wrong before the getters are called. */
export function checkKind(given: unknown): void {
  if (!isInLazy) new Compiler(true).run(given, NO_NAMESPACES);
}

/** Throws `TypeError`, naming the field, for a wrong path or kind. */
export function compileKind(given: unknown, namespaces: Namespaces): Kind {
  const known = kept.get(namespaces)?.get(given as object);
  return known ?? byContent(given, namespaces, () => new Compiler(false).run(given, namespaces));
}
