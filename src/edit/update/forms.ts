import { formatAs } from "../../convert/format.js";
import { XmlError } from "../../core/errors.js";
import { isQName } from "../../core/chars.js";
import { describe, quote } from "../../core/strings.js";
import { isTree } from "../../core/tree.js";
import { type Choice, type Field, Is, type Kind, type Shape } from "../../objects/compile/model.js";
import { nil } from "../../objects/nil.js";
import { type Data, looks } from "../../writer/objects/shape-routes.js";
import { adviceOnKey, asData, isData } from "../../writer/objects/checks.js";
import { formatterOf, isList, isSimple, type TextKind } from "../../writer/objects/texts.js";
import { digestOf } from "../../writer/objects/equal.js";
import { XSI_KEY } from "../../writer/objects/xsi-keys.js";

/** A value as it would read back. What was read and what may be written in its place have the same `id`. */
export interface Form {
  readonly id: number;
  /** The value to give to a writer. An iterator in it has become an array. */
  readonly value: unknown;
  /** The forms of its keys, or of its items. */
  readonly parts?: ReadonlyMap<string, Form>;
  readonly items?: readonly Form[];
  /** For a choice, the key of its case; for a tree, its name. */
  readonly key?: string;
  /** The form inside a choice or a transform. */
  readonly inner?: Form;
  /** Why it may read back as another value: markup is spelt anew, and a field that cannot be written follows the others. */
  readonly drifts?: "markup" | "unwritten";
}

export const NULL = 0;

export const TYPE_KEY = "@xsi:type";

/** The form of a node that could not be read, or has not been. */
export const UNKNOWN: Form = { id: -1, value: undefined };

export const isNothing = (value: unknown): boolean => value === null || value === undefined || value === nil;

export const isDeclarationKey = (key: string): boolean => /^@?xmlns(?::|$)/.test(key);

const hasNoWayBack = (kind: Kind): boolean =>
  kind.is === Is.Text
    ? kind.conversion.type === undefined
    : (kind.is === Is.Transform && typeof kind.back !== "function") || ("inner" in kind && hasNoWayBack(kind.inner));

const isUnwritten = (field: Field): boolean =>
  looks(field) ||
  hasNoWayBack(field.kind) ||
  field.paths.every(({ steps }) => steps.some(({ axis }) => axis === "anyDepth"));

/** The one kind of a choice by `xsi:type` that takes any type alike. A generated module hides that choice in a transform. */
export function kindOfAnyType(kind: Kind): Kind | undefined {
  const any = kind.is === Is.Choice && kind.isByType ? kind.byKey.get("*")?.kind : undefined;
  return any && [...(kind as Choice).byKey.values()].every((each) => each.kind === any) ? any : undefined;
}

export const trailOf = (trail: string, key: string | number): string =>
  typeof key === "number" ? `${trail}[${key}]` : trail === "" || key === "" ? trail + key : `${trail}.${key}`;

export const subjectOf = (trail: string): string =>
  trail === "" ? "The value" : `The value of ${quote(trail.slice(-55))}`;

/** Makes the forms for one update. A simple value that does not fit gets one too, and is refused only if it has to be written. */
export class Forms {
  private readonly ids = new Map<string, number>([["", NULL]]);

  /** `names` gives the prefixes of the QNames that are given as text. */
  constructor(private readonly names: { lookupNamespace(prefix: string): string | null }) {}

  private idOf(digest: string): number {
    return this.ids.get(digest) ?? this.ids.set(digest, this.ids.size).size - 1;
  }

  private opaque(value: unknown): Form {
    return { id: isNothing(value) ? NULL : this.idOf(digestOf(value)), value };
  }

  private listOf(given: unknown, trail: string, formOf: (item: unknown, trail: string) => Form): Form {
    if (!isList(given))
      throw new XmlError(
        "INVALID_VALUE",
        `${subjectOf(trail)} must be an array or another iterable, not ${describe(given)}`,
      );
    const items = Array.from(given, (item, index) => formOf(item, trailOf(trail, index)));
    const isSame = Array.isArray(given) && items.every(({ value }, index) => value === given[index]);
    return {
      id: this.idOf(`[${items.map(({ id }) => id).join()}`),
      value: isSame ? given : items.map(({ value }) => value),
      items,
    };
  }

  private withParts(value: unknown, parts: Map<string, Form>, key = ""): Form {
    const digests = Array.from(parts, ([name, { id }]) => `${id} ${name}`);
    return { id: this.idOf(`{${key}\0${digests.sort().join("\0")}`), value, parts, key };
  }

  of(kind: Kind, value: unknown, trail: string): Form {
    switch (kind.is) {
      case Is.Text: {
        const given = kind.conversion.isList && isList(value) && !Array.isArray(value) ? Array.from(value) : value;
        return { id: this.opaque(this.readBack(kind, given)).id, value: given };
      }
      case Is.Whole:
        if (kind.name === "object") return this.data(value, trail);
        if (kind.name === "tree") return this.tree(value, trail);
        return kind.name === "text" ? this.opaque(value) : { ...this.opaque(value), drifts: "markup" };
      case Is.Shape:
        if (kind.role === "field") return this.ofField(kind.fields[0], value, trail);
        return this.object(kind, value, trail);
      case Is.Choice: {
        const chosen = isData(value) ? kind.byKey.get(value.kind as string) : undefined;
        if (chosen === undefined) return this.opaque(value);
        const inner = this.of(chosen.kind, (value as Data).value, trailOf(trail, "value"));
        return {
          id: this.idOf(`(${inner.id} ${chosen.key}`),
          value: { ...(value as Data), value: inner.value },
          key: chosen.key,
          inner,
        };
      }
      case Is.Transform: {
        const any = kindOfAnyType(kind.inner);
        let given = value;
        try {
          given = value === nil ? nil : (kind.back as (value: unknown) => unknown)(value);
          if (any !== undefined && isData(given)) given = given.value;
        } catch {
          // An object whose type is not known keeps that of its element.
          if (any === undefined) return this.opaque(value);
        }
        const inner = this.of(any ?? kind.inner, given, trail);
        return { id: inner.id, value: given === value ? inner.value : value, inner };
      }
      default:
        return kind.is === Is.Nullable && isNothing(value) ? this.opaque(value) : this.of(kind.inner, value, trail);
    }
  }

  /** The form of an attribute, a text or a name. Throws if it does not convert. */
  ofText(kind: Kind, text: string): Form {
    if (kind.is !== Is.Text)
      return "inner" in kind && kind.is !== Is.Transform ? this.ofText(kind.inner, text) : UNKNOWN;
    return this.opaque(kind.conversion.parse(text, this.names));
  }

  private readBack(kind: TextKind, value: unknown): unknown {
    const { conversion } = kind;
    if (isNothing(value)) return conversion.isList && !conversion.isNullable ? [] : null;
    try {
      const formatter = formatterOf(kind);
      if (formatter.type === "QName" && typeof value !== "string") return value;
      const text = formatter.quick(value) ?? formatter.format(value);
      return conversion.parse(text, this.names);
    } catch {
      return value;
    }
  }

  ofField(field: Field, value: unknown, trail: string): Form {
    const { count, kind, fallback } = field;
    if (count === "one") return this.of(kind, value, trail);
    if (count === "optional") {
      if (!isNothing(value) && value !== fallback) return this.of(kind, value, trail);
      const form = isNothing(fallback) ? this.opaque(null) : this.ofFallback(field, trail);
      return { ...form, value };
    }
    if (count === "many" || count === "otherElements")
      return this.listOf(value === nil ? [nil] : (value ?? []), trail, (item, at) => this.of(kind, item, at));
    const entries =
      value instanceof Map ? [...(value as Map<string, unknown>)] : Object.entries(this.dataIn(value ?? {}, trail));
    const inner = count === "keyed" ? (kind as Shape).fields[1].kind : kind;
    const given = entries.filter(([key, each]) => each !== undefined && (count === "keyed" || !isDeclarationKey(key)));
    return this.withParts(value, new Map(given.map(([key, each]) => [key, this.of(inner, each, trailOf(trail, key))])));
  }

  /** A fallback need not be a value of its kind. */
  private ofFallback({ kind, fallback }: Field, trail: string): Form {
    try {
      return this.of(kind, fallback, trail);
    } catch {
      return this.opaque(fallback);
    }
  }

  private dataIn(value: unknown, trail: string): Data {
    if (isData(value)) return value;
    throw new XmlError("INVALID_VALUE", `${subjectOf(trail)} must be an object, not ${describe(value)}`);
  }

  private object(shape: Shape, value: unknown, trail: string): Form {
    if (isNothing(value)) return this.opaque(value);
    const { fields, options, template } = shape;
    let data = this.dataIn(asData(shape, value), trail);
    const unknown = Object.keys(data).find(
      (key) => !Object.hasOwn(template.model, key) && data[key] !== undefined && !(options.plain && XSI_KEY.test(key)),
    );
    if (unknown !== undefined) {
      const advice = adviceOnKey(unknown, Object.keys(template.model));
      throw new XmlError(
        "UNKNOWN_CONTENT",
        `${subjectOf(trail)} has the key ${quote(unknown)}, which its shape lacks`,
        { advice },
      );
    }
    const parts = new Map<string, Form>();
    for (const field of fields) {
      const { key } = field;
      const own = (table: Readonly<Data> = {}): unknown =>
        key in Object.prototype && !Object.hasOwn(table, key) ? undefined : table[key];
      const given = isNothing(own(data)) ? (own(options.fixed) ?? own(data)) : own(data);
      const form: Form = isUnwritten(field)
        ? { ...this.opaque(given), drifts: "unwritten" }
        : this.ofField(field, given, trailOf(trail, key));
      if (form.value !== given) data = { ...data, [key]: form.value };
      parts.set(key, form);
    }
    // Of a plain object's `xsi:` keys only this one is compared. The others stay as the document has them.
    if (options.plain)
      parts.set(TYPE_KEY, { ...this.opaque(data[TYPE_KEY]), ...(isNothing(data[TYPE_KEY]) && { drifts: "markup" }) });
    return this.withParts(data, parts);
  }

  /** Namespace declarations do not count, since a tree may need others in its new place. */
  private tree(tree: unknown, trail: string): Form {
    if (!isTree(tree)) return this.opaque(tree);
    const children: unknown[] = [];
    for (const child of tree.children) {
      if (typeof child === "string" && typeof children.at(-1) === "string")
        children.push(`${children.pop() as string}${child}`);
      else if (child !== "") children.push(child);
    }
    const attributes = Object.entries(tree.attributes ?? {}).filter(([name]) => !isDeclarationKey(name));
    const parts = new Map(attributes.map(([name, text]) => [`@${name}`, this.opaque(text)]));
    parts.set(
      "children",
      this.listOf(children, trailOf(trail, "children"), (child, at) => this.tree(child, at)),
    );
    return this.withParts(tree, parts, `${tree.name} ${tree.namespaceURI ?? ""}`);
  }

  /** Data without a shape: a text for each attribute and for `"#text"`, and a list for each name of children. */
  private data(value: unknown, trail: string): Form {
    const isText = isSimple(value) || Array.isArray(value);
    const given = isNothing(value) ? { "@xsi:nil": "true" } : isText ? { "#text": value } : this.dataIn(value, trail);
    const parts = new Map<string, Form>();
    let data = value;
    for (const [key, each] of Object.entries(given)) {
      if (key === "#text" && each !== undefined && isNothing(each)) parts.set("@xsi:nil", this.opaque("true"));
      const isLeaf = key === "#text" || key.startsWith("@");
      if (each === undefined || isDeclarationKey(key) || (isLeaf && isNothing(each))) continue;
      if (key !== "#text" && !isQName(key.replace(/^@/, "")))
        throw new XmlError("INVALID_NAME", `${subjectOf(trailOf(trail, key))} has a key that is not a valid name`);
      const isRepeated = !isSimple(each) && isList(each);
      const form = isLeaf
        ? this.opaque(formatAs(each, undefined))
        : this.listOf(isRepeated ? each : [each], trailOf(trail, key), (item, at) => this.data(item, at));
      if (!isLeaf && form.value !== each)
        data = { ...(data as Data), [key]: isRepeated ? form.value : form.items![0].value };
      if (isLeaf ? key !== "#text" || form.value !== "" : form.items!.length > 0) parts.set(key, form);
    }
    return this.withParts(data, parts);
  }
}

/** The trail to the first part of `wanted` that `found` lacks, with that part. `demanded` are the unwritten ones that count. */
export function differenceOf(
  found: Form | undefined,
  wanted: Form,
  demanded: ReadonlySet<Form>,
  trail = "",
): [string, Form] | null {
  if (found?.id === wanted.id || (wanted.drifts !== undefined && !demanded.has(wanted))) return null;
  const { inner, items, parts = new Map<string, Form>() } = wanted;
  const isAlike = found !== undefined && found.key === wanted.key && found.items?.length === items?.length;
  if (!isAlike || (inner ?? items ?? wanted.parts) === undefined || (found.parts?.size ?? 0) !== parts.size)
    return [trail, wanted];
  if (inner !== undefined) return differenceOf(found.inner, inner, demanded, trail);
  for (const [key, part] of items?.entries() ?? parts) {
    const difference = differenceOf(
      typeof key === "number" ? found.items![key] : found.parts!.get(key),
      part,
      demanded,
      trailOf(trail, key),
    );
    if (difference !== null) return difference;
  }
  return null;
}
