import type { Document, Element } from "@xmldom/xmldom";
import { XmlError } from "../core/errors.js";
import { XMLNS_NAMESPACE } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { Scope } from "../core/scope.js";
import { describe } from "../core/strings.js";
import { isTree, type XmlTree } from "../core/tree.js";
import { END_LINE, type Facts, SPELLING } from "../dom/facts.js";
import { locationOf } from "../dom/light-nodes.js";
import { append } from "../dom/load/odd-children.js";
import { type AnyNode, type DomNode, DomType, isAttached, isNode } from "../dom/any-node.js";
import { loadValue } from "../reader/content/node-text.js";
import type { Walk } from "../reader/walk/walk.js";
import { scan } from "../text/xml-text-reader.js";
import { createWriter } from "../writer/xml-writer.js";
import { describeNode } from "./checks.js";
import { givenBreaks, type GivenLine, givenIn, withoutNamespace } from "./given.js";
import type { Source } from "./original.js";
import { isSpace, isText } from "./print/layout.js";

/** What an editor can insert. A string is markup, and is read in the namespaces of its new place. */
export type XmlMarkup = string | DomNode | XmlTree;

function createNode(document: Document, { owner, cursor }: Walk): AnyNode {
  const { kind, name, namespaceURI, value } = owner;
  if (kind === NodeKind.CDATA) return document.createCDATASection(value) as unknown as AnyNode;
  if (kind === NodeKind.Comment) return document.createComment(value) as unknown as AnyNode;
  if (kind === NodeKind.EntityReference) return document.createEntityReference(name.qualified) as unknown as AnyNode;
  if (kind === NodeKind.ProcessingInstruction)
    return document.createProcessingInstruction(name.qualified, value) as unknown as AnyNode;
  if (kind !== NodeKind.Element) return document.createTextNode(value) as unknown as AnyNode;
  const element: Element & Facts = document.createElementNS(namespaceURI || null, name.qualified);
  for (const slot of cursor.attributes.slice(0, owner.attributeCount)) {
    const attribute = Object.assign(document.createAttributeNS(slot.namespaceURI || null, slot.name.qualified), {
      value: slot.value,
      nodeValue: slot.value,
    });
    if (slot.unresolved !== null && slot.value.includes("&"))
      (attribute as Facts)[SPELLING] = { quote: slot.quote, unresolved: slot.unresolved };
    element.setAttributeNode(attribute);
  }
  // The element has an end tag, which stands on no line of the source.
  if (!owner.isEmpty) element[END_LINE] = 0;
  if (namespaceURI === "") withoutNamespace.add(element as unknown as AnyNode);
  return element as unknown as AnyNode;
}

/** Makes the nodes of an edit's markup, for one document. */
export class MarkupReader {
  private entities: Record<string, string> | undefined = undefined;

  constructor(
    private readonly source: Source,
    private readonly document: AnyNode,
  ) {}

  /** The document's entities that are plain text, which markup may refer to. */
  private knownEntities(): Record<string, string> {
    const { entities, settings } = this.source;
    const declared = [...entities.general].flatMap(([name, { page }]) =>
      page && !/[<&]/.test(page.text) ? [[name, page.text]] : [],
    );
    return Object.freeze({ ...settings.entities, ...(Object.fromEntries(declared) as object) });
  }

  /** The top level of some markup. `isGiven` says that its layout is to be kept. */
  parse(markup: string, namespaces: Record<string, string>, isGiven: boolean): AnyNode[] {
    const { settings, entities: declared } = this.source;
    const entities = markup.includes("&") ? (this.entities ??= this.knownEntities()) : undefined;
    const unresolvedEntities = declared.mayBeIncomplete ? settings.unresolvedEntities : "error";
    const [top, open] = [[] as AnyNode[], [] as AnyNode[]];
    try {
      const walk = scan(markup, {
        conformanceLevel: "fragment",
        maxDepth: settings.maxDepth,
        namespaces,
        entities,
        unresolvedEntities,
      });
      while (walk.advance()) {
        const { kind, isEmpty } = walk.owner;
        if (kind === NodeKind.EndElement) open.pop();
        if (kind === NodeKind.EndElement || kind === NodeKind.XmlDeclaration) continue;
        loadValue(walk);
        const [node, parent] = [createNode(this.document as unknown as Document, walk), open.at(-1)];
        if (parent === undefined) top.push(node);
        else append(parent, node);
        if (parent !== undefined && (isGiven || isSpace(node))) givenIn.set(node, parent);
        if (kind === NodeKind.Element && !isEmpty) open.push(node);
      }
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const { code, reason, lineNumber, linePosition, excerpt } = error;
      const advice =
        code === "UNDECLARED_PREFIX" ? "Declare it in the markup." : "To put text into markup, use the tag xml`…`.";
      throw new XmlError(code, `The markup is not well-formed: ${reason}`, {
        lineNumber,
        linePosition,
        excerpt,
        advice,
      });
    }
    return top;
  }

  /**
   * The nodes for a string in `scope`. `takesLines` says that their place holds no text, so that the line breaks at the top
   * level are layout. `parent` is given where they are to be all of its content.
   */
  ofString(markup: string, scope: Scope, takesLines: boolean, parent: AnyNode | null): AnyNode[] {
    const nodes = this.parse(markup, Object.fromEntries(scope.bindings()), true);
    if (nodes.every(isSpace)) return nodes;
    const isOneOfSeveral = takesLines && scope.space !== "preserve" && markup.includes("\n") && !nodes.some(isText);
    let line: GivenLine = { isOneOfSeveral };
    const breakIn = (node: AnyNode | undefined): string =>
      isOneOfSeveral && node && isSpace(node) && node.data.includes("\n") ? node.data : "";
    return nodes.filter((node, index) => {
      if (breakIn(node)) line = { isOneOfSeveral };
      else givenIn.set(node, isOneOfSeveral ? line : (parent ?? line));
      if (isOneOfSeveral) givenBreaks.set(node, [index === 1 ? breakIn(nodes[0]) : "", breakIn(nodes[index + 1])]);
      return !breakIn(node);
    });
  }

  /** A copy of a tree, or of a node from any DOM, for a place in `scope`. */
  copyOf(original: AnyNode | XmlTree, scope: Scope): AnyNode[] {
    const writer = createWriter(null, { conformanceLevel: "fragment" });
    writer.writeNode(original);
    const wasBuilt = isNode(original) && locationOf(original.documentElement ?? original).lineNumber === 0;
    const nodes = this.parse(writer.toString(), wasBuilt ? { "": scope.defaultNamespace } : {}, false);
    for (const node of nodes.filter(({ nodeType }) => nodeType === DomType.Element)) {
      for (const attribute of Array.from(node.attributes)) {
        const prefix = attribute.prefix ? attribute.localName! : "";
        if (attribute.namespaceURI === XMLNS_NAMESPACE && scope.lookup(prefix) === attribute.value)
          (node as unknown as Element).removeAttributeNode(attribute as never);
      }
    }
    return isNode(original) && original.nodeType === DomType.Document ? nodes.filter((node) => !isSpace(node)) : nodes;
  }
}

/** Throws `TypeError` for anything but markup. */
export function checkMarkup(markup: unknown): string | AnyNode | XmlTree {
  if (typeof markup === "string" || isTree(markup) || (isNode(markup) && !isAttached(markup))) return markup;
  const what = isNode(markup) ? `${describeNode(markup)}. To add an attribute, use set` : describe(markup);
  throw new TypeError(`The markup must be a string, a DOM node or a tree, not ${what}.`);
}
