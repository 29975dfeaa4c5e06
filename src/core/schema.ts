import type { Cursor } from "./cursor.js";
import type { XmlValidationError } from "./errors.js";
import type { ExternalSourceResolver } from "./external.js";
import type { Slot } from "./slot.js";

// All that the reader knows of schemas. The entry point "xml-node-reader/schema" implements it.

/** The reader's settings, as far as their types can be named here. */
export interface ValidationSettings {
  readonly onValidationError?: ((error: XmlValidationError) => void) | undefined;
  readonly tolerate: readonly string[];
  readonly resolveExternal?: ExternalSourceResolver | undefined;
  readonly maxValueLength: number;
  readonly maxNodes: number;
}

/** A cursor that validates the nodes of another as they pass. */
export interface Validating extends Cursor {
  /** Before the first node: the root must have this name, a local name or `{uri}name`. */
  demandRoot(name: string): void;
  /** For a writer: judges the name of the start tag that comes next, before its attributes are known. */
  announce(tag: Slot): void;
  /** From now on the nodes only pass through. */
  stopValidating(): void;
}

/** An import, include or redefine whose location was not read. */
export interface XmlUnreadReference {
  /** The location as it is written, or `""` for an import that gives none. */
  readonly location: string;
  /** The namespace that the reference imports. */
  readonly namespace: string;
  /** The URI of the document that holds the reference. */
  readonly baseURI: string;
}

/** A compiled schema, from `compileSchema`. It never changes, so any number of readers can use it at once. */
export abstract class XmlSchemaSet {
  /** The target namespaces of its documents. `""` stands for none. */
  abstract readonly namespaces: readonly string[];
  /** What its documents refer to but was not read. Under a lax wildcard, the names defined there go unchecked. */
  abstract readonly unread: readonly XmlUnreadReference[];
  /** @internal */
  abstract validating(cursor: Cursor, settings: ValidationSettings): Validating;
}
