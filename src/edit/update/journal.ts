import type { Attr, Document, Element } from "@xmldom/xmldom";
import { declarationName, XMLNS_NAMESPACE, XSI_NAMESPACE } from "../../core/names.js";
import { noteAssignment } from "../../dom/edits.js";
import { scopeAt } from "../../dom/elements.js";
import type { Linked } from "../../dom/light-nodes.js";
import { type AnyNode, documentOf, DomType, isCharacterData, nodeNameOf } from "../../dom/any-node.js";
import { checkText } from "../checks.js";
import { keepsSpace } from "../given.js";
import { attach, childrenOf, detach } from "../links.js";
import type { Original } from "../original.js";
import { defaultStays } from "../print/start-tag.js";
import { keptOf, replaceText, runOf } from "../set.js";

export const attributeOf = (element: AnyNode, uri: string | null, localName: string): AnyNode | undefined =>
  Array.from(element.attributes).find((each) => each.localName === localName && (each.namespaceURI || null) === uri);

export const isNil = (node: AnyNode): boolean =>
  node.nodeType === DomType.Element && /true|1/.test(attributeOf(node, XSI_NAMESPACE, "nil")?.value ?? "");

/** Changes a tree, and can take all its changes back. */
export class Journal {
  private readonly undos: (() => unknown)[] = [];

  constructor(private readonly original: Original) {}

  undo(): void {
    for (const undo of this.undos.splice(0).reverse()) undo();
  }

  /** Puts a node before `next`, from wherever it is. */
  insert(parent: AnyNode, node: AnyNode, next: AnyNode | null): void {
    if (node === next) return;
    if (node.parentNode !== null) this.remove(node);
    this.original.checkEditable(parent);
    this.original.checkGap(next === null ? parent.lastChild : next.previousSibling, next);
    attach(parent, node, next);
    this.undos.push(() => detach(node));
  }

  remove(node: AnyNode): void {
    const { parentNode, nextSibling, ownerElement } = node;
    this.original.checkEditable(ownerElement ?? node);
    if (node.nodeType === DomType.Attribute) {
      if (node.specified === false) throw defaultStays(ownerElement!, nodeNameOf(node));
      const element = ownerElement as unknown as Element;
      element.removeAttributeNode(node as unknown as Attr);
      this.undos.push(() => element.setAttributeNodeNS(node as unknown as Attr));
    } else {
      detach(node);
      this.undos.push(() => attach(parentNode!, node, nextSibling));
    }
  }

  /** Sets the text of an attribute, of a run of text by its first node, or of an element, whose children stay. */
  setText(node: AnyNode, text: string): void {
    checkText(node, text);
    this.original.checkEditable(node.ownerElement ?? node);
    if (node.nodeType === DomType.Attribute) {
      const { value } = node;
      (node as Linked).value = text;
      return void this.undos.push(() => ((node as Linked).value = value));
    }
    const parent = isCharacterData(node) ? node.parentNode! : node;
    const texts = isCharacterData(node) ? runOf(node) : childrenOf(node).filter(isCharacterData);
    if (texts.map(({ data }) => data).join("") === text) return;
    const kept = keptOf(texts);
    // A run is known by its first node, so that stays.
    for (const each of texts) {
      const { data } = each;
      this.original.checkEditable(each);
      if (each !== kept && each !== node) this.remove(each);
      else {
        replaceText(parent, [each], each === kept ? text : "");
        this.undos.push(() => (((each as Linked).data = data), noteAssignment(documentOf(parent))));
      }
    }
    if (kept === undefined)
      this.insert(parent, (documentOf(parent) as unknown as Document).createTextNode(text) as unknown as AnyNode, null);
  }

  /** Gives an element an attribute like this one. One that it has keeps its prefix. */
  copyAttribute(element: AnyNode, attribute: AnyNode): void {
    const { namespaceURI, localName, value } = attribute;
    const known = attributeOf(element, namespaceURI || null, localName!);
    if (known !== undefined) return known.value === value ? undefined : this.setText(known, value);
    this.original.checkEditable(element);
    const owner = element as unknown as Element;
    owner.setAttributeNS(namespaceURI || null, nodeNameOf(attribute), value);
    this.undos.push(() => owner.removeAttributeNS(namespaceURI || null, localName!));
  }

  /** Gives an element the prefixes that are declared on and above a fresh node, unless it has them in `place`. */
  declareFor(fresh: AnyNode, element: AnyNode, place = element, only?: readonly string[]): void {
    const scope = scopeAt(place);
    for (const [prefix, uri] of scopeAt(
      fresh.ownerElement ?? (fresh.nodeType === DomType.Element ? fresh : fresh.parentNode!),
    ).bindings()) {
      const [namespaceURI, name] = [XMLNS_NAMESPACE, declarationName(prefix)];
      if (prefix !== "" && scope.lookup(prefix) !== uri && (only?.includes(prefix) ?? true))
        this.copyAttribute(element, {
          namespaceURI,
          localName: prefix,
          name,
          nodeName: name,
          nodeType: DomType.Attribute,
          value: uri,
        } as AnyNode);
    }
  }

  /** Takes a fresh node from where the writer made it, for a place in `parent`. */
  adopt(fresh: AnyNode, parent: AnyNode): AnyNode {
    this.declareFor(fresh, fresh.nodeType === DomType.Element ? fresh : parent, parent);
    detach(fresh);
    return fresh;
  }

  /** Removes an `xsi:nil` that is true. */
  endNil(element: AnyNode): void {
    if (isNil(element)) this.remove(attributeOf(element, XSI_NAMESPACE, "nil")!);
  }

  keepSpace(element: AnyNode): void {
    if (!keepsSpace.has(element)) this.undos.push(() => keepsSpace.delete(element));
    keepsSpace.add(element);
  }
}
