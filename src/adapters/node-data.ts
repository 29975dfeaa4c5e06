import type { XmlLocation } from "../core/errors.js";
import type { XmlNodeType } from "../core/node-type.js";
import type { XmlRange } from "../core/range.js";
import type { Slot } from "../core/slot.js";

/** An attribute of an {@link XmlNodeData}. */
export interface XmlAttributeData {
  /** The name, with its prefix. */
  readonly name: string;
  readonly value: string;
  /** If this is left out, a prefix is resolved by the declarations in scope. */
  readonly namespaceURI?: string | undefined;
  /** Whether a DTD or a schema supplied it. */
  readonly isDefault?: boolean | undefined;
}

/** One node as plain data: what `nodesOf` gives, and `readerFrom` takes. */
export interface XmlNodeData {
  /** A member of `XmlNodeType`. */
  readonly nodeType: XmlNodeType;
  /** The name, with its prefix. An end tag needs none. */
  readonly name?: string | undefined;
  /**
   * If this is left out, the name is resolved by the declarations in scope. If it is given, the name needs no
   * declaration.
   */
  readonly namespaceURI?: string | undefined;
  readonly value?: string | undefined;
  /** Whether it is a tag such as `<a/>`, which no end tag follows. */
  readonly isEmptyElement?: boolean | undefined;
  readonly attributes?: readonly XmlAttributeData[] | undefined;
  readonly lineNumber?: number | undefined;
  readonly linePosition?: number | undefined;
}

/**
 * @internal The key under which a subclass's node carries what `XmlNodeData` has no field for, such as its schema type.
 */
export const EXTRAS = Symbol("extras");

/** @internal */
export interface Extras extends Pick<Slot, "schema" | "schemaType" | "quote" | "isPartial"> {
  readonly location: XmlLocation;
  /** Undefined if the source was not kept. */
  readonly range: XmlRange | null | undefined;
}

/** @internal */
export interface WithExtras {
  readonly [EXTRAS]?: Extras | undefined;
}
