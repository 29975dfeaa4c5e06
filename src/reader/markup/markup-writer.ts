import { isQName } from "../../core/chars.js";
import { XmlError } from "../../core/errors.js";
import { declarationName, Role } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { quote, TextBuilder } from "../../core/strings.js";
import { type Escapes, formatCData, IN_TEXT, IN_VALUE, unlessPair, UNSAFE } from "./escapes.js";
import { declaredURI, Prefixes } from "./prefixes.js";

/** Escapes all but the ampersands that start a reference to an unread entity. */
function escape(text: string, escapes: Escapes, unresolved: Slot["unresolved"]): string {
  if (unresolved === null) return escapes.apply(text);
  const kept = new Set(unresolved);
  let ampersands = 0;
  return escapes.apply(text, (char) => (char === "&" && kept.has(ampersands++) ? char : unlessPair(char)));
}

/** A slot's value as text. A reference to an unread entity stays a reference. */
export function formatText({ value, kind, unresolved }: Slot): string {
  return escape(value, IN_TEXT, kind === NodeKind.Attribute ? unresolved : null);
}

export function formatAttribute(name: string, value: string, unresolved: Slot["unresolved"] = null): string {
  return `${checkName(name)}="${escape(value, IN_VALUE, unresolved)}"`;
}

/** Writes nodes as XML that reads back as the same nodes, declaring each namespace where it is first needed. */
export class MarkupWriter {
  readonly output = new TextBuilder();
  private readonly prefixes = new Prefixes();

  /** `escapedInCData` matches the characters to write as references even there. */
  constructor(private readonly escapedInCData = UNSAFE) {}

  write(node: Slot, attributes: readonly Slot[]): void {
    this.output.add(this.format(node, attributes));
    if (node.isEmpty || node.kind === NodeKind.EndElement) this.prefixes.close();
  }

  private format(node: Slot, attributes: readonly Slot[]): string {
    const name = node.name.qualified;
    switch (node.kind) {
      case NodeKind.Element:
        return `<${checkName(name)}${this.formatAttributes(node, attributes)}${node.isEmpty ? " />" : ">"}`;
      case NodeKind.EndElement:
        return `</${name}>`;
      case NodeKind.CDATA:
        return formatCData(node.value, this.escapedInCData);
      case NodeKind.Comment:
        return `<!--${unescapable(node.value, /--|-$/, "comment")}-->`;
      case NodeKind.ProcessingInstruction:
        return `<?${checkName(name)} ${unescapable(node.value, /\?>/, "processing instruction")}?>`;
      case NodeKind.EntityReference:
        return `&${name};`;
      default:
        return formatText(node);
    }
  }

  private formatAttributes(element: Slot, slots: readonly Slot[]): string {
    const { prefixes } = this;
    const { name, namespaceURI } = element;
    const written = slots.slice(0, element.attributeCount).filter((attribute) => !attribute.isDefault);
    prefixes.open();
    for (const attribute of written)
      if (attribute.name.role === Role.Declaration)
        prefixes.declare(attribute.name.declaredPrefix, declaredURI(attribute, element));
    if (name.prefix === "" || namespaceURI !== "") prefixes.use(name.prefix, namespaceURI);

    let text = "";
    for (const attribute of written) {
      const { name, namespaceURI: uri, unresolved } = attribute;
      const isDeclaration = name.role === Role.Declaration;
      const qualified =
        isDeclaration || uri === ""
          ? name.qualified
          : `${prefixes.useForAttribute(name.prefix, uri)}:${name.localName}`;
      text += ` ${formatAttribute(qualified, isDeclaration ? declaredURI(attribute, element) : attribute.value, unresolved)}`;
    }
    for (const { prefix, uri } of prefixes.takeMissing()) text += ` ${formatAttribute(declarationName(prefix), uri)}`;
    return text;
  }
}

/** An HTML tree, or one built in code, can have names that would turn into other markup. */
function checkName(name: string): string {
  if (isQName(name)) return name;
  throw new XmlError("INVALID_NAME", `The name ${quote(name)} cannot be written as XML`);
}

/** Comments and processing instructions have no escapes, so text that would end one early cannot be written. */
function unescapable(text: string, ending: RegExp, what: string): string {
  if (!ending.test(text)) return text;
  throw new XmlError("INVALID_SYNTAX", `The ${what} ${quote(text)} cannot be written as XML, since it would end early`);
}
