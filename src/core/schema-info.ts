// What validation tells the reader of each node.

/** Whether a node is valid. An element's start tag is `"notKnown"` until its content has been read, or is at fault. */
export type XmlValidity = "notKnown" | "valid" | "invalid";

/** What validation has found out about an element or attribute. */
export interface XmlSchemaInfo {
  readonly validity: XmlValidity;
  /** The name of its type. Null when that is anonymous or not known. */
  readonly typeName: { readonly localName: string; readonly namespaceURI: string } | null;
  /** Whether the element is nil, by `xsi:nil`. */
  readonly isNil: boolean;
  /** Whether the schema supplied its value. */
  readonly isDefault: boolean;
}

interface Resolver {
  lookupNamespace(prefix: string): string | null;
}

/** A simple type, as far as reading values goes. */
export interface ValueReader {
  /** The name of the conversion. For a union that depends on the text, which may not be known yet. */
  valueTypeOf(text: string | null, resolver: Resolver): string;
  /** Throws `XmlFormatError`, with no place, when the text does not convert. */
  read(text: string, resolver: Resolver): unknown;
}

/** What a validating cursor puts on the slot of an attribute, and on those of an element's tags and text. */
export interface NodeSchema extends XmlSchemaInfo {
  /** Null where the content is not simple, or has no type. */
  readonly simpleType: ValueReader | null;
  /** Whether the node's value has been reported as invalid. For an element, that is known at its end tag. */
  readonly hasInvalidValue: boolean;
  /** Whether the parent may have more than one child of this name. */
  readonly mayRepeat: boolean;
}

/** @internal A copy that stays as it is, since the validator reuses its own objects. */
export function frozenSchema(live: NodeSchema): NodeSchema {
  const { validity, typeName, isNil, isDefault, simpleType, hasInvalidValue, mayRepeat } = live;
  return { validity, typeName, isNil, isDefault, simpleType, hasInvalidValue, mayRepeat };
}
