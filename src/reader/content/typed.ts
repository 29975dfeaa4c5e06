import { type Conversion, conversionTo } from "../../convert/conversion.js";
import type { XmlNamespaceResolver, XmlObject, XmlType, XmlTypeName, XmlValue } from "../../convert/types.js";
import { trimSpace } from "../../core/chars.js";
import { wayOutOf, XmlFormatError, type XmlLocation } from "../../core/errors.js";
import { XSI_NAMESPACE } from "../../core/names.js";
import { isTextual, NodeKind, State } from "../../core/node-type.js";
import type { NodeSchema, XmlSchemaInfo } from "../../core/schema-info.js";
import { describe, joined, ownString } from "../../core/strings.js";
import { moveToElement } from "../move/attributes.js";
import { moveToStartTag } from "../move/navigation.js";
import type { NameTest } from "../../stream-paths/names.js";
import { expectName, requireElement, wrongNode } from "../walk/arguments.js";
import { advanceWith, chain, done, type Step } from "../walk/steps.js";
import type { Walk } from "../walk/walk.js";
import { checkLength, expectNoChild, isInContent, loadValue } from "./node-text.js";

/** Gives a conversion's error the place that the conversion module cannot know. Other errors stay as they are. */
export function placed(error: unknown, location: XmlLocation): unknown {
  if (!(error instanceof XmlFormatError) || error.lineNumber > 0) return error;
  return new XmlFormatError(error.code, error.reason, { ...location, wayOut: wayOutOf(error) });
}

function convert<Value>(
  walk: Walk,
  text: string,
  conversion: Conversion<Value>,
  resolver: XmlNamespaceResolver,
): Value {
  try {
    return conversion.parse(text, resolver);
  } catch (error) {
    throw placed(error, walk.location());
  }
}

/** The resolver that was given, or else the walk's own scope. */
export function resolverOr(walk: Walk, resolver: XmlNamespaceResolver | null | undefined): XmlNamespaceResolver {
  if (resolver == null) return walk;
  if (typeof resolver.lookupNamespace === "function") return resolver;
  throw new TypeError(`\`resolver\` must be null or have a lookupNamespace method, not ${describe(resolver)}.`);
}

/** Throws unless the reader stands where `readContentAs…` can start. */
export function requireContent(walk: Walk): void {
  const { kind } = walk.node;
  const isOutside = kind === NodeKind.None || kind === NodeKind.DocumentType || kind === NodeKind.XmlDeclaration;
  if (isOutside || kind === NodeKind.Element) throw wrongNode(walk, "an attribute or inside an element");
}

/** Adds the current node's text to `text` and uses it up, so that a repeated step does not add it twice. */
function appendValue(walk: Walk, text: string): string {
  const { node } = walk;
  if (!isTextual(node.kind)) return text;
  if (node.isPartial) loadValue(walk);
  const { value } = node;
  node.start = node.end;
  if (text.length === 0) return value;
  checkLength(walk, text.length + value.length);
  return joined(text, value);
}

/** Joins the text from here on, for as long as `goesOn` holds. */
function joinText(walk: Walk, goesOn: () => boolean): Step<string> {
  let text = "";
  return () => {
    while (goesOn()) {
      text = appendValue(walk, text);
      walk.advance();
    }
    return text;
  };
}

/** Converts the attribute's value, or the text from here to the next tag, where it stops. */
export function readContent<Value>(
  walk: Walk,
  conversion: Conversion<Value>,
  resolver: XmlNamespaceResolver,
): Step<Value> {
  requireContent(walk);
  const text = walk.attribute !== null ? done(walk.node.value) : joinText(walk, () => isInContent(walk));
  return () => convert(walk, text(), conversion, resolver);
}

/** Whether this value of `xsi:nil` says yes. */
export function meansNil(value: string): boolean {
  return ["true", "1"].includes(trimSpace(value));
}

export function isNil(walk: Walk): boolean {
  const { attributes } = walk.cursor;
  for (let index = 0; index < walk.owner.attributeCount; index++) {
    const slot = attributes[index];
    if (slot.name.localName === "nil" && slot.namespaceURI === XSI_NAMESPACE) return meansNil(slot.value);
  }
  return false;
}

const ALWAYS_NULL: Conversion<null> = { parse: () => null, isNullable: true };

const enum Phase {
  Enter,
  Join,
  Leave,
}

/**
 * Converts the text of the current element, and moves past its end tag. Typed reads are the hot path of a record loop,
 * so this step is an object with phases, which costs less to make than a chain of closures.
 */
export class ElementContentRead<Value> {
  private readonly conversion: Conversion<Value>;
  private readonly isEmpty: boolean;
  private phase = Phase.Enter;
  private hasContent = false;
  private text = "";
  private value: Value | undefined = undefined;
  private failure: Error | null = null;

  constructor(
    private readonly walk: Walk,
    wanted: Conversion<Value>,
    private readonly resolver: XmlNamespaceResolver,
    test: NameTest | null,
  ) {
    requireElement(walk);
    expectName(walk, test);
    this.conversion = wanted.isNullable && isNil(walk) ? (ALWAYS_NULL as Conversion<Value>) : wanted;
    this.isEmpty = walk.owner.isEmpty;
  }

  get step(): Step<Value> {
    return () => this.run();
  }

  run(): Value {
    const { walk } = this;
    if (this.phase === Phase.Enter) {
      if (!this.isEmpty) walk.advance();
      this.hasContent = !this.isEmpty && walk.owner.kind !== NodeKind.EndElement;
      this.phase = Phase.Join;
    }
    if (this.phase === Phase.Join) {
      if (this.hasContent) this.join();
      this.convert();
      this.phase = Phase.Leave;
    }
    walk.pass();
    if (this.failure !== null) throw this.failure;
    return this.value as Value;
  }

  private join(): void {
    const { walk } = this;
    for (; walk.owner.kind !== NodeKind.EndElement; walk.advance()) {
      if (walk.owner.kind !== NodeKind.Text && !isInContent(walk)) expectNoChild(walk);
      this.text = appendValue(walk, this.text);
    }
  }

  /**
   * Converts the text. As in .NET, a failure leaves the reader on the end tag, or past an element that had nothing in
   * it.
   */
  private convert(): void {
    try {
      this.value = convert(this.walk, this.text, this.conversion, this.resolver);
    } catch (error) {
      if (this.hasContent) throw error;
      this.failure = error as Error;
    }
  }
}

/**
 * Runs an `ElementContentRead` as one synchronous call. An element with text alone needs no such object, which saves a
 * fifth of the time.
 */
export function readElementValue<Value>(walk: Walk, conversion: Conversion<Value>, test: NameTest | null): Value {
  const { node } = walk;
  const suits = node.kind === NodeKind.Element && node.isEmpty === false && (test === null || test.matches(node));
  const text = suits && conversion.isNullable === false ? walk.readLeaf() : null;
  if (text === null) return new ElementContentRead(walk, conversion, walk, test).run();
  let value: Value;
  try {
    value = convert(walk, text, conversion, walk);
  } catch (error) {
    if (text === "") walk.pass();
    throw error;
  }
  walk.pass();
  return value;
}

/**
 * The schema's type of the current node, or the one that `xsi:type` gives it under `useXsiType`, or else `"string"`.
 */
export function valueType(walk: Walk): XmlTypeName {
  const { schema, schemaType, kind, value, isPartial } = walk.attribute ?? walk.node;
  const text = kind === NodeKind.Attribute || (isTextual(kind) && !isPartial) ? value : null;
  return (schema?.simpleType?.valueTypeOf(text, walk) ?? schemaType) as XmlTypeName;
}

/** The text as its schema type. A value that has been reported as invalid stays text. */
export function typedValue(schema: NodeSchema, text: string, resolver: XmlNamespaceResolver): unknown {
  return schema.simpleType === null || schema.hasInvalidValue
    ? ownString(text)
    : schema.simpleType.read(text, resolver);
}

/** The conversion that the `…AsObject` reads use on the current node. */
function objectConversion(walk: Walk): Conversion<XmlObject> {
  const { schema, schemaType } = walk.attribute ?? walk.node;
  if (!schema?.simpleType) return conversionTo(schemaType as XmlTypeName);
  return { parse: (text, resolver) => typedValue(schema, text, resolver) as XmlObject, isNullable: false };
}

export function readContentObject(walk: Walk): Step<XmlObject> {
  return readContent(walk, objectConversion(walk), walk);
}

export function readElementObject(walk: Walk, test: NameTest | null): Step<XmlObject> {
  const isNull = walk.node.schema?.isNil === true || (walk.family.settings.useXsiType && isNil(walk));
  return new ElementContentRead<XmlObject>(walk, isNull ? ALWAYS_NULL : objectConversion(walk), walk, test).step;
}

export function schemaInfo(walk: Walk): XmlSchemaInfo | null {
  if (!walk.family.isValidated) return null;
  const { kind, schema } = walk.node;
  const isDescribed =
    schema !== null && (kind === NodeKind.Element || kind === NodeKind.EndElement || kind === NodeKind.Attribute);
  if (!isDescribed) return { validity: "notKnown", typeName: null, isNil: false, isDefault: false };
  return { validity: schema.validity, typeName: schema.typeName, isNil: schema.isNil, isDefault: schema.isDefault };
}

export function getAttributeAs<Type extends XmlType>(walk: Walk, type: Type, index: number): XmlValue<Type> | null {
  const conversion = conversionTo(type);
  if (index < 0) return null;
  const attribute = walk.cursor.attributes[index];
  try {
    return conversion.parse(attribute.value, walk);
  } catch (error) {
    throw placed(error, walk.cursor.locate(attribute, false));
  }
}

/** Joins the text here, or just inside this element, up to the first node of another kind. */
export function readString(walk: Walk): Step<string> {
  if (walk.state !== State.Interactive) return done("");
  moveToElement(walk);
  const enters = walk.owner.kind === NodeKind.Element && !walk.owner.isEmpty;
  return chain(
    () => enters && walk.advance(),
    () => {
      const text = joinText(walk, () => isTextual(walk.owner.kind));
      return () => ownString(text());
    },
  );
}

/** Moves to content, reads an element that holds only text, and moves past it. */
export function readElementString(walk: Walk, test: NameTest | null): Step<string> {
  return chain(moveToStartTag(walk, test), () => {
    if (walk.owner.isEmpty) return advanceWith(walk, "");
    return chain(readString(walk), (text) => {
      expectNoChild(walk);
      return advanceWith(walk, text);
    });
  });
}
