import { XmlError, type XmlValidationError } from "../../core/errors.js";
import { XmlSchemaSet } from "../../core/schema.js";
import { LIMIT, resolveSettings, type XmlReaderSettings } from "../../core/settings.js";
import { describe } from "../../core/strings.js";
import { type DomNode, isNode } from "../../dom/nodes.js";
import { XmlNodeReader } from "../../dom/xml-node-reader.js";
import { runAsync, type Step } from "../../reader/walk/steps.js";
import type { Walk } from "../../reader/walk/walk.js";
import { walkOf } from "../../reader/xml-reader.js";
import type { XmlSource, XmlStream } from "../../text/source/source.js";
import { refuseStream, scan } from "../../text/xml-text-reader.js";
import type { ValidatingCursor } from "./cursor.js";

/** How to validate: a reader's settings, and one more. */
export interface XmlValidationSettings extends Omit<XmlReaderSettings, "schema"> {
  /** After this many errors, the rest of the document is only checked for being well-formed. Default 100. */
  readonly maxValidationErrors?: number | undefined;
}

/** One validation of a whole document. */
class Validation {
  readonly walk: Walk;
  private readonly errors: XmlValidationError[] = [];
  private cursor!: ValidatingCursor;

  constructor(source: unknown, schema: XmlSchemaSet, given: XmlValidationSettings = {}) {
    if (!(schema instanceof XmlSchemaSet))
      throw new TypeError(`The schema must come from compileSchema, not ${describe(schema)}.`);
    const { maxValidationErrors: most = 100, ...rest } = given;
    if (!LIMIT[1](most) || most < 1)
      throw new TypeError(
        `The \`maxValidationErrors\` setting must be a whole number from 1 up, or Infinity, not ${describe(most)}.`,
      );
    const { onValidationError } = resolveSettings(rest);
    const settings: XmlReaderSettings = {
      ...rest,
      schema,
      onValidationError: (error) => {
        if (this.errors.length >= most) return;
        if (this.errors.push(error) >= most) this.cursor.stopValidating();
        onValidationError?.(error);
      },
    };
    this.walk = isNode(source) ? walkOf(new XmlNodeReader(source, settings)) : scan(source, settings);
    this.cursor = this.walk.family.validator as ValidatingCursor;
  }

  readonly step: Step<XmlValidationError[]> = () => {
    const { walk } = this;
    try {
      while (walk.advance());
    } catch (error) {
      throw error instanceof XmlError ? Object.assign(error, { validationErrors: this.errors }) : error;
    }
    return this.errors;
  };
}

/**
 * The validation errors of a document, or `[]` when it is valid. It builds no tree. Throws `XmlError` when the document
 * is malformed or passes a limit, with the errors found up to there as its `validationErrors`.
 */
export function validate(
  source: XmlSource | DomNode,
  schema: XmlSchemaSet,
  settings?: XmlValidationSettings,
): XmlValidationError[] {
  return new Validation(refuseStream(source), schema, settings).step();
}

/** The async form of {@link validate}, which takes streams too. */
export async function validateAsync(
  source: XmlSource | XmlStream | DomNode,
  schema: XmlSchemaSet,
  settings?: XmlValidationSettings,
): Promise<XmlValidationError[]> {
  const { walk, step } = new Validation(source, schema, settings);
  return runAsync(walk, () => step);
}
