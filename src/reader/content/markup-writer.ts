import { isQName } from "../../core/chars.js";
import { XmlError } from "../../core/errors.js";
import { declarationName, Role } from "../../core/names.js";
import { Kind } from "../../core/node-type.js";
import { Scope } from "../../core/scope.js";
import type { Slot } from "../../core/slot.js";
import { quote, TextBuilder } from "../../core/strings.js";

/** What a parser would change or refuse if it stood raw in text: control characters and lone surrogates. */
export const UNSAFE = /[^\t\n -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const IN_TEXT = new RegExp(`[&<>]|${UNSAFE.source}`, "gu");
const IN_ATTRIBUTE = new RegExp(`[&<>"\t\n]|${UNSAFE.source}`, "gu");

const NAMED: Record<string, string | undefined> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function reference(char: string): string {
  return NAMED[char] ?? `&#x${char.codePointAt(0)!.toString(16).toUpperCase()};`;
}

/** Escapes markup, and whatever a parser would change or refuse if it stood raw. */
function escape(text: string, unsafe: RegExp, unresolved: Slot["unresolved"]): string {
  if (unresolved === null) return text.replace(unsafe, reference);
  const kept = new Set(unresolved);
  let ampersands = 0;
  return text.replace(unsafe, (char) => (char === "&" && kept.has(ampersands++) ? char : reference(char)));
}

/** A slot's value as text. A reference to an unread entity stays a reference. */
export function formatText({ value, kind, unresolved }: Slot): string {
  return escape(value, IN_TEXT, kind === Kind.Attribute ? unresolved : null);
}

export function formatAttribute(name: string, value: string, unresolved: Slot["unresolved"] = null): string {
  return `${checkName(name)}="${escape(value, IN_ATTRIBUTE, unresolved)}"`;
}

/** A section has no escapes, so it is closed and opened again around what it cannot hold. */
export function formatCData(text: string, escaped: RegExp, isKept?: (char: string) => boolean): string {
  const split = text.replaceAll("]]>", "]]]]><![CDATA[>");
  return `<![CDATA[${split.replace(escaped, (char) => (isKept?.(char) ? char : `]]>${reference(char)}<![CDATA[`))}]]>`;
}

/** Writes nodes as XML that reads back as the same nodes, declaring each namespace where it is first needed. */
export class MarkupWriter {
  readonly output = new TextBuilder();
  /** The namespaces that the output has declared. */
  private readonly scope = new Scope();

  /** `escapedInCData` matches the characters to write as references even there. */
  constructor(private readonly escapedInCData = UNSAFE) {}

  write(node: Slot, attributes: readonly Slot[]): void {
    this.output.add(this.format(node, attributes));
    if (node.isEmpty || node.kind === Kind.EndElement) this.scope.leave(node.depth);
  }

  private format(node: Slot, attributes: readonly Slot[]): string {
    const name = node.name.qualified;
    switch (node.kind) {
      case Kind.Element:
        return `<${checkName(name)}${this.formatAttributes(node, attributes)}${node.isEmpty ? " />" : ">"}`;
      case Kind.EndElement:
        return `</${name}>`;
      case Kind.CDATA:
        return formatCData(node.value, this.escapedInCData);
      case Kind.Comment:
        return `<!--${unescapable(node.value, /--|-$/, "comment")}-->`;
      case Kind.ProcessingInstruction:
        return `<?${checkName(name)} ${unescapable(node.value, /\?>/, "processing instruction")}?>`;
      case Kind.EntityReference:
        return `&${name};`;
      default:
        return formatText(node);
    }
  }

  private formatAttributes(element: Slot, slots: readonly Slot[]): string {
    const { scope } = this;
    const { depth, name, namespaceURI } = element;
    const written = slots.slice(0, element.attributeCount).filter((attribute) => !attribute.isDefault);
    /** The prefixes that this tag has declared or used, and so cannot bind anew. */
    const taken = new Set<string>();
    let added = "";
    const use = (prefix: string, uri: string): string => {
      taken.add(prefix);
      if (scope.lookup(prefix) === uri) return prefix;
      scope.bind(prefix, uri, depth);
      added = ` ${formatAttribute(declarationName(prefix), uri)}${added}`;
      return prefix;
    };

    // In a tree built in code, a declaration can contradict the element's own name. The name wins.
    const valueOf = (attribute: Slot): string =>
      attribute.name.role === Role.Declaration && attribute.name.declaredPrefix === name.prefix
        ? namespaceURI
        : attribute.value;
    for (const attribute of written) {
      if (attribute.name.role !== Role.Declaration) continue;
      scope.apply(attribute.name, valueOf(attribute), depth);
      taken.add(attribute.name.declaredPrefix);
    }
    if (name.prefix === "" || namespaceURI !== "") use(name.prefix, namespaceURI);

    // There, an attribute can also have a namespace and no usable prefix. It gets a new one.
    let serial = 0;
    const prefixFor = (prefix: string, uri: string): string => {
      const isFree = (candidate: string) => scope.lookup(candidate) === uri || !taken.has(candidate);
      if (prefix !== "" && isFree(prefix)) return use(prefix, uri);
      do prefix = scope.prefixOf(uri) || `ns${++serial}`;
      while (!isFree(prefix));
      return use(prefix, uri);
    };

    let text = "";
    for (const attribute of written) {
      const { qualified, prefix, localName, role } = attribute.name;
      const isAsWritten = role === Role.Declaration || attribute.namespaceURI === "";
      const attributeName = isAsWritten ? qualified : `${prefixFor(prefix, attribute.namespaceURI)}:${localName}`;
      text += ` ${formatAttribute(attributeName, valueOf(attribute), attribute.unresolved)}`;
    }
    return text + added;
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
