import { XmlError, type XmlErrorDetails } from "../core/errors.js";
import { printable } from "../core/strings.js";

/** A schema is not correct, or not complete. */
export class XmlSchemaError extends XmlError {
  override name = "XmlSchemaError";
  /** The URI of the schema document that the line is in, or `""`. The message starts with it. */
  readonly baseURI: string;
  /** @internal Where a name is not defined: its namespace. */
  declare missingNamespace?: string;

  /** Puts the message together from its parts. */
  constructor(reason: string, baseURI: string, details: XmlErrorDetails = {}) {
    super("INVALID_SCHEMA", reason, details);
    if (baseURI !== "") this.message = `${printable(baseURI)}: ${this.message}`;
    this.baseURI = baseURI;
  }
}
