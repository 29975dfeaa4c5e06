import type { Cursor } from "./cursor.js";
import type { XmlValidationError } from "./errors.js";

// All that the reader knows of schemas. The entry point "xml-node-reader/schema" implements it.

/** The settings that bear on validation. */
export interface ValidationSettings {
  readonly onValidationError?: ((error: XmlValidationError) => void) | undefined;
  readonly tolerate: readonly string[];
  readonly maxValueLength: number;
}

/** A compiled schema, from `compileSchema`. It never changes, so any number of readers can use it at once. */
export abstract class XmlSchemaSet {
  /** The target namespaces of its documents. `""` stands for none. */
  abstract readonly namespaces: readonly string[];
  /** @internal A cursor that validates the nodes of another as they pass. */
  abstract validating(cursor: Cursor, settings: ValidationSettings): Cursor;
}
