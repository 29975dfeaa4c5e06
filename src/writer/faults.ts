import { InvalidOperationError, XmlError, type XmlErrorCode } from "../core/errors.js";
import { nameOf } from "../core/names.js";
import { describe, quote } from "../core/strings.js";
import { UNSAFE } from "../reader/content/markup-writer.js";
import type { Output, Refusals } from "./output.js";
import type { WriterSettings } from "./settings.js";

const codeOf = (code: number): string => `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;

/** Makes a writer's errors, each of which says where in the output it arose. */
export class Faults implements Refusals {
  /** The names of the open elements, and of the open attribute. */
  readonly elements: string[] = [];
  attribute: string | null = null;
  output!: Output;

  constructor(private readonly settings: WriterSettings) {}

  private get path(): string {
    const { elements, attribute } = this;
    const steps = elements.length > 12 ? ["…", ...elements.slice(-12)] : elements;
    return `/${[...steps, ...(attribute === null ? [] : [`@${attribute}`])].join("/")}`;
  }

  private placed(reason: string): string {
    return `${reason}, ${this.elements.length === 0 ? "at the top level" : `in ${this.path}`}`;
  }

  private message(reason: string, advice: string): string {
    return new XmlError("INVALID_SYNTAX", this.placed(reason), { ...this.output.location, advice }).message;
  }

  /** What was given cannot stand in XML. */
  refuse(code: XmlErrorCode, reason: string, advice = "", Class = XmlError): XmlError {
    return Object.assign(new Class(code, this.placed(reason), { ...this.output.location, advice }), {
      path: this.path,
    });
  }

  /** The call makes no sense here. */
  misuse(reason: string, advice = ""): InvalidOperationError {
    return new InvalidOperationError(this.message(reason, advice));
  }

  wrongType(what: string, wanted: string, value: unknown, advice = ""): TypeError {
    return this.badArgument(`${what} must be ${wanted}, not ${describe(value)}`, advice);
  }

  badArgument(reason: string, advice = ""): TypeError {
    return new TypeError(this.message(reason, advice));
  }

  forbidden(code: number): string {
    const { invalidCharacters } = this.settings;
    if (invalidCharacters !== "error") return invalidCharacters === "drop" ? "" : "\uFFFD";
    throw this.refuse(
      "INVALID_CHARACTER",
      `XML cannot hold the character ${codeOf(code)}`,
      'Set `invalidCharacters` to "drop" or "replace".',
    );
  }

  lacking(code: number): XmlError {
    const reason = `The encoding ${this.output.encoding.name} lacks the character ${codeOf(code)}, and no reference can stand here`;
    return this.refuse("INVALID_CHARACTER", reason, 'Set `encoding` to "utf-8".');
  }

  /** The text with `invalidCharacters` applied, for where it must be looked at before it is written. */
  allowed(text: string): string {
    return text.replace(UNSAFE, (char) => (char === "\r" ? char : this.forbidden(char.charCodeAt(0))));
  }

  /** Checks a prefix, a local name or the like. */
  checkPart(name: unknown): string {
    if (typeof name !== "string") throw this.wrongType("A name", "a string", name);
    const { isValid, prefix } = nameOf(name);
    if (isValid === true && prefix === "") return name;
    throw this.refuse(
      "INVALID_NAME",
      `${quote(name)} is not a valid name here`,
      isValid ? "Give the prefix, the local name and the namespace as three arguments." : "",
    );
  }
}
