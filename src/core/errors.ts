import { Advice } from "./advice.js";
import { printable } from "./strings.js";

/** What an {@link XmlError} is about. Codes are stable; later releases may add more. */
export type XmlErrorCode =
  | "NOT_XML"
  | "MISSING_ROOT"
  | "MULTIPLE_ROOTS"
  | "TEXT_OUTSIDE_ROOT"
  | "UNEXPECTED_END"
  | "UNSUPPORTED_ENCODING"
  | "ENCODING_MISMATCH"
  | "INVALID_BYTES"
  | "INVALID_CHARACTER"
  | "INVALID_NAME"
  | "INVALID_SYNTAX"
  | "INVALID_DECLARATION"
  | "INVALID_REFERENCE"
  | "INVALID_XML_SPACE"
  | "MISMATCHED_TAG"
  | "DUPLICATE_ATTRIBUTE"
  | "UNDECLARED_PREFIX"
  | "INVALID_NAMESPACE"
  | "INVALID_DTD"
  | "DTD_PROHIBITED"
  | "UNDECLARED_ENTITY"
  | "UNRESOLVED_ENTITY"
  | "RECURSIVE_ENTITY"
  | "INVALID_ENTITY"
  | "UNEXPECTED_NODE"
  | "NAME_MISMATCH"
  | "UNKNOWN_CONTENT"
  | "NO_MATCH"
  | "INVALID_VALUE"
  | "VALUE_OUT_OF_RANGE"
  | "INVALID_CATALOG"
  | "INVALID_SCHEMA"
  | "SCHEMA_VIOLATION"
  | "LIMIT_EXCEEDED";

/** The settings that set a limit. */
export type XmlLimit =
  | "maxDepth"
  | "maxAttributes"
  | "maxCharactersFromEntities"
  | "maxValueLength"
  | "maxRecordLength"
  | "maxNodes"
  | "maxDeclarations"
  | "maxCharactersInDocument";

/** A place in a document. Both numbers count from 1, positions in UTF-16 code units; 0 means unknown. */
export interface XmlLocation {
  readonly lineNumber: number;
  readonly linePosition: number;
}

export const NOWHERE: XmlLocation = { lineNumber: 0, linePosition: 0 };

/** What an {@link XmlError} says beside its cause. */
export interface XmlErrorDetails extends Partial<XmlLocation> {
  /** The way out, as a sentence. */
  readonly advice?: string;
  /** The text around the place, and a line with a caret. */
  readonly excerpt?: string;
  /** @internal The way out as data, in place of `advice`. */
  readonly wayOut?: Advice | string | undefined;
}

const waysOut = new WeakMap<XmlError, Advice>();

/** @internal An error's advice as data. */
export const wayOutOf = (error: XmlError): Advice => waysOut.get(error) ?? Advice.of(error.advice);

/** The document is malformed, or does not hold what a call asked for. */
export class XmlError extends Error {
  override name = "XmlError";
  /** What went wrong, for programs. */
  readonly code: XmlErrorCode;
  /** What went wrong, for people: the message without its place, advice and excerpt. */
  readonly reason: string;
  /** The way out, or `""`. */
  readonly advice: string;
  /** The line, from 1, or 0 where the source has no lines. */
  readonly lineNumber: number;
  /** The position in the line, from 1, or 0 where the source has no lines. */
  readonly linePosition: number;
  /** The text around the place with a caret below it, or `""`. */
  readonly excerpt: string;
  /** On an error that ends `validate`, or a `createReader` with a `schema`: what validation had found up to there. */
  declare validationErrors?: readonly XmlValidationError[];
  /** On an error about one node of a document that is read by a shape: that node, such as `/order/item[3]/@sku`. */
  declare readonly path?: string;

  /** Puts the message together from its parts. */
  constructor(code: XmlErrorCode, reason: string, details: XmlErrorDetails = {}) {
    const { lineNumber = 0, linePosition = 0, excerpt = "", wayOut = details.advice ?? "" } = details;
    const advice = String(wayOut);
    const place = lineNumber > 0 ? ` (line ${lineNumber}, position ${linePosition})` : "";
    super(`${reason}${place}.${advice && " " + advice}${excerpt && "\n" + excerpt}`);
    this.code = code;
    this.reason = reason;
    this.advice = advice;
    this.lineNumber = lineNumber;
    this.linePosition = linePosition;
    this.excerpt = excerpt;
    if (wayOut instanceof Advice) waysOut.set(this, wayOut);
  }
}

/** Content does not convert to the type that was asked for. The reader stays usable. */
export class XmlFormatError extends XmlError {
  override name = "XmlFormatError";
  /** Where a shape has read it: the text that does not convert. It is `""` for a value that is made of several nodes. */
  declare readonly text?: string;
}

/** The document passes a limit. This ends the reader. */
export class XmlLimitError extends XmlError {
  override name = "XmlLimitError";
  /** The setting that holds the limit. */
  readonly setting: XmlLimit;

  /** The advice names `setting`, and goes on with `details.advice`. */
  constructor(setting: XmlLimit, reason: string, details: XmlErrorDetails = {}) {
    const raise = `Raise the \`${setting}\` setting if you trust the input.`;
    super("LIMIT_EXCEEDED", reason, { ...details, wayOut: Advice.of(raise, details.wayOut ?? details.advice) });
    this.setting = setting;
  }
}

/** The document breaks a rule of its schema. */
export class XmlValidationError extends XmlError {
  override name = "XmlValidationError";
  /** The element or attribute at fault, such as `/order/item[3]/@sku`. The message starts with it. */
  override readonly path: string;
  /** The specification's name for the rule, such as `cvc-pattern-valid`. */
  readonly constraint: string;

  /** Puts the message together from its parts. */
  constructor(constraint: string, path: string, reason: string, details: XmlErrorDetails = {}) {
    super("SCHEMA_VIOLATION", reason, details);
    this.message = `${printable(path)}: ${this.message}`;
    this.path = path;
    this.constraint = constraint;
  }

  /** An expression for the node at fault that needs no namespaces. Give it to `selectNode` with the document that was validated. */
  get xpath(): string {
    return this.path.replace(
      /\/(@?)([^/[]+)(\[\d+])?/g,
      (_, at: string, name: string, position = "[1]") => `/${at}*[name()='${name}']${position}`,
    );
  }
}

/** The call makes no sense in the reader's present state. */
export class InvalidOperationError extends Error {
  override name = "InvalidOperationError";
}

/** This backend cannot do what was asked. */
export class NotSupportedError extends Error {
  override name = "NotSupportedError";
}

/** An XPath expression is malformed, or names something that is not bound. */
export class XPathError extends Error {
  override name = "XPathError";
}

export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack|too much recursion/.test(error.message) && !(error instanceof XmlError);
}

/** Makes an error in one of many documents say which that is. */
export function placeIn(error: unknown, baseURI: string): unknown {
  if (!(error instanceof XmlError) || "baseURI" in error || baseURI === "") return error;
  return Object.assign(error, { baseURI, message: `${printable(baseURI)}: ${error.message}` });
}
