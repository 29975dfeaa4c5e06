import { inNamespace, literal, quote } from "../../core/strings.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import { nextIn } from "../../xpath/model/data-model.js";

const WAY_OUT = "and plain names match only elements in none. Pass --ns '=*' to let them match in any, or --ns =URI.";

/** Watches for elements that an expression may have missed only because of their namespace. */
export class NamespaceHint {
  /** The hint to print, or `""` while there is none. */
  text = "";
  private readonly words: ReadonlySet<string>;

  constructor(expression: string) {
    this.words = new Set(expression.match(/[^\s/[\]()|,=<>!@$"']+/g));
  }

  note(prefix: string, localName: string, namespaceURI: string): void {
    if (this.text !== "" || namespaceURI === "") return;
    if (prefix === "") this.text = `The document has the default namespace ${literal(namespaceURI)}, ${WAY_OUT}`;
    else if (this.words.has(localName))
      this.text = `${quote(`${prefix}:${localName}`)} is ${inNamespace(namespaceURI)}, ${WAY_OUT}`;
  }

  noteAll(document: AnyNode): void {
    for (let at: AnyNode | null = document; at !== null; at = nextIn(at, null)) {
      if (at.nodeType === DomType.Element) this.note(at.prefix ?? "", at.localName!, at.namespaceURI ?? "");
    }
  }
}
