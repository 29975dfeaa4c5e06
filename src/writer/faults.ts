import { type Advice, advise, setTo } from "../core/advice.js";
import { InvalidOperationError, XmlError, type XmlErrorCode } from "../core/errors.js";
import { type Name, nameOf, NO_NAME } from "../core/names.js";
import { codePointName, describe, quote } from "../core/strings.js";
import { UNSAFE } from "../reader/markup/escapes.js";
import type { Output, Refusals } from "./output.js";
import type { WriterSettings } from "./settings.js";

/** Makes a writer's errors, each of which says where in the output it arose. */
export class Faults implements Refusals {
  /** The names of the open elements, and of the open attribute. */
  readonly elements: Name[] = [];
  attribute: Name | null = null;
  output!: Output;

  constructor(private readonly settings: WriterSettings) {}

  private get path(): string {
    const { elements, attribute } = this;
    const steps = elements.slice(-12).map((name) => name.qualified);
    return `/${[...(elements.length > 12 ? ["…"] : []), ...steps, ...(attribute === null ? [] : [attribute.withAt])].join("/")}`;
  }

  private placed(reason: string): string {
    return `${reason}, ${this.elements.length === 0 ? "at the top level" : `in ${this.path}`}`;
  }

  private message(reason: string, advice: string): string {
    return new XmlError("INVALID_SYNTAX", this.placed(reason), { ...this.output.location, advice }).message;
  }

  /** The error for content that cannot stand in XML. */
  refuse(code: XmlErrorCode, reason: string, wayOut: Advice | string = "", Class = XmlError): XmlError {
    return Object.assign(new Class(code, this.placed(reason), { ...this.output.location, wayOut }), {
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

  get isStrict(): boolean {
    return this.settings.invalidCharacters === "error";
  }

  forbidden(code: number): string {
    if (!this.isStrict) return this.settings.invalidCharacters === "drop" ? "" : "\uFFFD";
    throw this.refuse(
      "INVALID_CHARACTER",
      `XML cannot hold the character ${codePointName(code)}`,
      advise`${setTo("invalidCharacters", "drop")} or "replace".`,
    );
  }

  lacking(code: number): XmlError {
    const reason = `The encoding ${this.output.encoding.name} lacks the character ${codePointName(code)}, and no reference can stand here`;
    return this.refuse("INVALID_CHARACTER", reason, advise`${setTo("encoding", "utf-8")}.`);
  }

  /** The text with `invalidCharacters` applied, for where it must be looked at before it is written. */
  allowed(text: string): string {
    return text.replace(UNSAFE, (char) => (char === "\r" ? char : this.forbidden(char.charCodeAt(0))));
  }

  /** Checks a prefix, a local name or the like. */
  checkPart(text: unknown): Name {
    const name = typeof text === "string" ? nameOf(text) : NO_NAME;
    if (name.isValid && name.prefix === "") return name;
    throw this.wrongPart(text, name);
  }

  private wrongPart(text: unknown, { isValid }: Name): Error {
    if (typeof text !== "string") return this.wrongType("A name", "a string", text);
    const advice = isValid ? "Give the prefix, the local name and the namespace as three arguments." : "";
    return this.refuse("INVALID_NAME", `${quote(text)} is not a valid name here`, advice);
  }
}
