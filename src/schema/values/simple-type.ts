import { conversionTo } from "../../convert/conversion.js";
import { itemsOf, replaceSpace } from "../../convert/forms.js";
import type { XmlNamespaceResolver, XmlTypeName } from "../../convert/types.js";
import { collapseSpace, isQName } from "../../core/chars.js";
import { XmlFormatError } from "../../core/errors.js";
import type { ValueReader } from "../../core/schema-info.js";
import { quote } from "../../core/strings.js";
import { Problem } from "../problem.js";
import type { TypeName } from "../type-name.js";
import { Facets } from "./facets.js";
import { type Primitive, STRING } from "./primitives.js";

/** A valid value, and the type that took it: for a union, the member. A list's `data` is the values of its items. */
export class Value {
  constructor(
    readonly type: SimpleType,
    readonly data: unknown,
  ) {}

  /** A string that is the same for equal values. Those of different primitive types are never equal. */
  get key(): string {
    const { variety, primitive } = this.type;
    // A string is its own key, and U+FFFF is in no text.
    if (variety !== "list")
      return primitive === STRING ? (this.data as string) : `\uFFFF${primitive.name} ${primitive.key(this.data)}`;
    return `\uFFFF${JSON.stringify((this.data as Value[]).map((item) => item.key))}`;
  }
}

/** The types whose values refer to something else in the document. */
export type ReferenceRole = "ID" | "IDREF" | "ENTITY";

export class SimpleType implements ValueReader {
  /** The variety of the type. Only anySimpleType has "any". */
  variety: "any" | "atomic" | "list" | "union" = "any";
  primitive: Primitive = STRING;
  /** The name of the nearest built-in type, and what that asks of the text beyond its primitive type. */
  builtIn = "anySimpleType";
  hasForm: ((text: string) => boolean) | null = null;
  role: ReferenceRole | null = null;
  /** Whether the type has a role, or an item or member that has. */
  reachesRole = false;
  itemType: SimpleType | null = null;
  members: readonly SimpleType[] = [];
  facets = new Facets();
  final: ReadonlySet<string> = new Set();

  /** `base` is null only for anySimpleType, which comes from anyType. */
  constructor(
    readonly name: TypeName | null,
    readonly base: SimpleType | null,
  ) {}

  /** A restriction of this type that has no facets of its own yet. */
  derive(name: TypeName | null): SimpleType {
    const { variety, primitive, builtIn, hasForm, role, reachesRole, itemType, members, facets } = this;
    return Object.assign(new SimpleType(name, this), {
      variety,
      primitive,
      builtIn,
      hasForm,
      role,
      reachesRole,
      itemType,
      members,
      facets: facets.copy(),
    });
  }

  /** Whether the value's length is all that its facets ask about. */
  get needsOnlyLength(): boolean {
    const { patterns, enumeration } = this.facets;
    return (
      this.variety !== "list" &&
      this.variety !== "union" &&
      this.hasForm === null &&
      patterns.length === 0 &&
      enumeration === undefined
    );
  }

  /** Whether any text at all is valid. */
  get takesAnyText(): boolean {
    return this.primitive === STRING && this.needsOnlyLength && !this.facets.hasLength;
  }

  normalize(text: string): string {
    const { whiteSpace } = this.facets;
    return whiteSpace === "collapse" ? collapseSpace(text) : whiteSpace === "replace" ? replaceSpace(text) : text;
  }

  validate(raw: string, resolver: XmlNamespaceResolver): Value | Problem {
    const { facets, variety } = this;
    let text = this.normalize(raw);
    const value =
      variety === "list"
        ? this.listValue(text, resolver)
        : variety === "union"
          ? this.unionValue(text, resolver)
          : this.atomicValue(text, resolver);
    if (value instanceof Problem) return value;
    if (variety === "union") text = value.type.normalize(text);
    const problem = facets.patterns.length === 0 ? null : facets.checkPatterns(text);
    if (problem !== null || facets.enumeration === undefined) return problem ?? value;
    return facets.enumeration.has(value.key) ? value : facets.notEnumerated(text);
  }

  private atomicValue(text: string, resolver: XmlNamespaceResolver): Value | Problem {
    const { primitive, facets } = this;
    const data = this.hasForm === null || this.hasForm(text) ? primitive.parse(text, resolver) : undefined;
    if (data === undefined) return this.malformed(text);
    let problem: Problem | null = null;
    if (facets.hasLength) problem = this.checkLength(text, primitive.length!(data));
    else if (primitive.compare !== undefined)
      problem = facets.checkBounds(text, data, primitive) ?? facets.checkDigits(text);
    return problem ?? new Value(this, data);
  }

  malformed(text: string): Problem {
    const isUnbound = (this.builtIn === "QName" || this.builtIn === "NOTATION") && isQName(text);
    return new Problem(
      "cvc-datatype-valid",
      `${quote(text)} is not a valid ${this.builtIn}${isUnbound ? ", since its prefix is not declared" : ""}`,
    );
  }

  checkLength(text: string, length: number): Problem | null {
    return this.facets.checkLength(
      text,
      length,
      this.variety === "list" ? "item" : this.primitive.name.endsWith("Binary") ? "byte" : "character",
    );
  }

  private listValue(text: string, resolver: XmlNamespaceResolver): Value | Problem {
    const items: Value[] = [];
    for (const part of itemsOf(text)) {
      const item = this.itemType!.validate(part, resolver);
      if (item instanceof Problem) return item;
      items.push(item);
    }
    return this.checkLength(text, items.length) ?? new Value(this, items);
  }

  private unionValue(text: string, resolver: XmlNamespaceResolver): Value | Problem {
    const reasons: string[] = [];
    for (const member of this.members) {
      const value = member.validate(text, resolver);
      if (!(value instanceof Problem)) return value;
      if (reasons.length < 4)
        reasons.push(
          value.reason
            .replace(`${quote(text)} `, "it ")
            .replace(". Expected", ", expected")
            .slice(0, 300),
        );
    }
    return new Problem("cvc-datatype-valid", `${quote(text)} fits no member of its union type: ${reasons.join("; ")}`);
  }

  valueTypeOf(text: string | null, resolver: XmlNamespaceResolver): string {
    if (this.variety === "list") return `${this.itemType!.valueTypeOf(null, resolver)}[]`;
    if (this.variety !== "union")
      return this.variety === "any" ? "string" : this.builtIn === "NOTATION" ? "QName" : this.builtIn;
    const value = text === null ? null : this.validate(text, resolver);
    return value instanceof Value ? value.type.valueTypeOf(null, resolver) : "string";
  }

  read(text: string, resolver: XmlNamespaceResolver): unknown {
    if (this.variety === "list") return itemsOf(text).map((item) => this.itemType!.read(item, resolver));
    if (this.variety !== "union")
      return conversionTo(this.valueTypeOf(null, resolver) as XmlTypeName).parse(this.normalize(text), resolver);
    const value = this.unionValue(text, resolver);
    if (value instanceof Problem) throw new XmlFormatError("INVALID_VALUE", value.reason);
    return value.type.read(text, resolver);
  }
}
