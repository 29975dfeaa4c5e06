import { XmlError } from "../../core/errors.js";
import { predefinedEntity } from "../../core/predefined.js";
import { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { type AnyNode, DomType, nodeNameOf } from "../../dom/any-node.js";
import { readDoctype } from "../../dom/prolog.js";
import { formatCData } from "../../reader/markup/escapes.js";
import { doctypeMarkup } from "../../writer/doctype.js";
import { Output } from "../../writer/output.js";
import { checkName, checkSection, checkText, describeNode, errorAt } from "../checks.js";
import { givenBreaks } from "../given.js";
import type { Source } from "../original.js";
import { lacking } from "./encodings.js";

/** Spells new text with the writer's escapes, in the source's encoding and with its line ends. */
export class Speller {
  private readonly output: Output;
  private spelt = "";

  constructor(private readonly source: Source) {
    const { encoding } = source;
    const forbidden = (): never => {
      throw new XmlError("INVALID_CHARACTER", "The text has a character that XML forbids");
    };
    const refusals = { isStrict: true, forbidden, lacking: (code: number) => lacking(encoding, code) };
    this.output = new Output(encoding, refusals, (chunk) => void (this.spelt += chunk));
  }

  private spell(text: string, escapes: "inText" | "inValue" | "inMarkup"): string {
    const { output } = this;
    if (output[escapes].find(text) >= 0) {
      this.spelt = "";
      output.escaped(text, output[escapes]);
      output.flush();
      text = this.spelt;
    }
    return text.includes("\n") ? text.replace(/\r?\n/g, this.source.habits.lineEnd) : text;
  }

  /** Text in which no reference can stand. */
  markup(text: string): string {
    return this.spell(text, "inMarkup");
  }

  /** The line breaks that a node was given with. They were taken for layout, and are text after all. */
  breaksAround(node: AnyNode): string[] {
    return (givenBreaks.get(node) ?? ["", ""]).map((space) => this.markup(space));
  }

  /** An attribute's value, for between two of `mark`. */
  value(element: AnyNode, value: string, mark: string, unresolved: Slot["unresolved"] = null): string {
    let ampersands = 0;
    let text = this.spell(checkText(element, value), "inValue");
    if (unresolved !== null)
      text = text.replace(/&amp;/g, (escape) => (unresolved.includes(ampersands++) ? "&" : escape));
    return mark === '"' ? text : text.replaceAll("&quot;", '"').replaceAll("'", "&apos;");
  }

  attribute(
    element: AnyNode,
    name: string,
    value: string,
    mark: string,
    unresolved: Slot["unresolved"] = null,
  ): string {
    return `${this.markup(name)}=${mark}${this.value(element, value, mark, unresolved)}${mark}`;
  }

  /** Any node but an element. */
  leaf(node: AnyNode): string {
    const { data } = node;
    switch (node.nodeType as DomType) {
      case DomType.Text:
        return this.spell(checkText(node, data), "inText");
      case DomType.CData: {
        const isKept = (char: string) => char !== "\r" && this.output.has(char.codePointAt(0)!);
        return this.markup(formatCData(checkText(node, data), /[\r\x80-\u{10FFFF}]/gu, isKept));
      }
      case DomType.Comment:
        checkSection(node, data);
        return this.markup(`<!--${data}-->`);
      case DomType.Instruction:
        checkSection(node, data);
        return this.markup(`<?${nodeNameOf(node)}${data && " "}${data}?>`);
      case DomType.EntityReference:
        return this.markup(this.reference(node));
      case DomType.Doctype:
        return this.markup(doctypeOf(node));
      default:
        throw errorAt(node, "UNEXPECTED_NODE", `An element cannot have ${describeNode(node)} as a child`);
    }
  }

  private reference(node: AnyNode): string {
    const { entities, settings } = this.source;
    const name = node.nodeName;
    checkName(node, name);
    const mayBeUnread = entities.mayBeIncomplete && settings.unresolvedEntities === "report";
    if (
      predefinedEntity(name) !== undefined ||
      (entities.general.has(name) ? !entities.general.get(name)!.isUnparsed : mayBeUnread)
    )
      return `&${name};`;
    throw errorAt(node, "UNDECLARED_ENTITY", `Entity ${quote(name)} is not declared`, "Give its text instead.");
  }
}

/** The editor reads a document with a new doctype once more, and that checks it. */
function doctypeOf(doctype: AnyNode): string {
  const [node, attributes] = [new Slot(), [] as Slot[]];
  readDoctype(doctype, node, attributes);
  const identifier = (name: string) => attributes.find((slot) => slot.name.qualified === name)?.value ?? null;
  return doctypeMarkup(node.name.qualified, identifier("PUBLIC"), identifier("SYSTEM"), node.value || null);
}
