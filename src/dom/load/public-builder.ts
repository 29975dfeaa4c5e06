import type { Element, Node } from "@xmldom/xmldom";
import type { XmlLocation } from "../../core/errors.js";
import type { Name } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import * as facts from "../facts.js";
import { Flat } from "../facts.js";
import type { Linked } from "../light-nodes.js";
import { addFacts, type WritableAttribute } from "./attribute-facts.js";
import { allowOddChildren, append } from "./odd-children.js";
import { placeNode, TreeBuilder } from "./tree-builder.js";

/** The slow path: builds the tree through xmldom's public API, for a release whose internals are not as expected. */
export class PublicBuilder extends TreeBuilder {
  private parent = this.root;

  override restart(top: Linked | null = null): void {
    super.restart(top);
    this.parent = this.top;
  }

  protected addElement(slot: Slot, location: XmlLocation): Linked {
    const element: Element = this.document.createElementNS(slot.namespaceURI || null, slot.name.qualified);
    const flat = this.flatAttributes(slot);
    for (let at = 0; at < flat.length; at += Flat.Count) element.setAttributeNode(this.attributeAt(flat, at));
    const node = this.addRare(placeNode(element, location, "<"));
    if (!slot.isEmpty) this.parent = node;
    return node;
  }

  protected close({ lineNumber, linePosition }: XmlLocation): void {
    Object.assign(this.parent, { [facts.END_LINE]: lineNumber, [facts.END_POSITION]: linePosition });
    this.parent = this.parent.parentNode!;
  }

  protected addText(data: string, location: XmlLocation): Linked {
    return this.addRare(placeNode(this.document.createTextNode(data), location, ""));
  }

  protected addSection({ kind, value }: Slot, location: XmlLocation): Linked {
    return this.addRare(
      kind === NodeKind.Comment
        ? placeNode(this.document.createComment(value), location, "<!--")
        : placeNode(this.document.createCDATASection(value), location, "<![CDATA["),
    );
  }

  protected addRare(node: Linked): Linked {
    const { parent } = this;
    if (this.isOddIn(parent)) allowOddChildren(parent);
    if (this.isOddIn(parent) || (parent === this.root && this.cursor.node.kind === NodeKind.CDATA))
      append(parent, node);
    else (parent as unknown as Node).appendChild(node as unknown as Node);
    return node;
  }

  protected attributeAt(flat: facts.FlatAttributes, at: number): WritableAttribute {
    const namespaceURI = (flat[at + Flat.Namespace] as string) || null;
    const attribute: WritableAttribute = this.document.createAttributeNS(namespaceURI, (flat[at] as Name).qualified);
    return addFacts(attribute, flat, at);
  }
}
