import { WrongValue } from "../../convert/format.js";
import type { XmlQualifiedName } from "../../convert/types.js";
import type { Bindings } from "../../core/bindings.js";
import { isNCName, trimSpace } from "../../core/chars.js";
import { bindingFault, prefixesIn, splitName, XML_NAMESPACE, XSI_NAMESPACE } from "../../core/names.js";
import { OUTSIDE, Scope } from "../../core/scope.js";
import { describe, quote } from "../../core/strings.js";
import type { Draft } from "./draft.js";
import { Label } from "./labels.js";
import { Opening, type OutputQueue } from "./output-queue.js";

/** The namespaces that were in scope where something was read. */
export type ReadScope = Pick<Bindings, "get"> | undefined;

/** In place of the default namespace, where nothing has said which that is. */
export const UNDECLARED = "\0";

/**
 * Makes sure that the prefixes which a value spells out are bound to the right namespaces. It must see the drafts in
 * document order.
 */
export class ValuePrefixes {
  /** The declarations that the open elements are known to have. */
  private readonly declared = new Scope();

  /** `known` gives the namespaces of the prefixes that the value says nothing about. */
  constructor(
    private readonly queue: OutputQueue,
    private readonly known: Pick<Bindings, "get">,
  ) {
    this.declared.bind("", UNDECLARED, OUTSIDE);
  }

  /** Whether the text may use a prefix, as a name or an XPath expression in a string does. */
  mayBeUsedBy(text: string, localName?: string): boolean {
    if (localName === undefined && !text.includes(":")) return false;
    return prefixesIn(text, localName).some((prefix) => this.known.get(prefix) !== undefined);
  }

  /** Called before an element is put together. It forgets the declarations of the elements that have ended. */
  enter({ depth }: Draft): void {
    if (this.declared.deepest >= depth) this.declared.leave(depth);
  }

  /** Has an element bind the prefix, unless an ancestor does. False if that cannot be. */
  bind(element: Draft, prefix: string, uri: string): boolean {
    if (prefix === "xml" || bindingFault(prefix, uri) !== null) return uri === XML_NAMESPACE && prefix === "xml";
    if (prefix === "" && uri !== "" && element.label?.uri === "") return false;
    const opening = element.opening ?? new Opening();
    if ((opening.bindings.get(prefix) ?? uri) !== uri) return false;
    if (element.position >= 0 && !this.queue.amend(element.position, opening)) return false;
    (element.opening = opening).bindings.set(prefix, uri);
    return true;
  }

  /** Takes in a declaration that the element has as an attribute, and that therefore stays on it. */
  declare(element: Draft, prefix: string, uri: string): void {
    const fault = bindingFault(prefix, uri);
    if (fault !== null || !this.bind(element, prefix, uri))
      throw element.refuse(
        "INVALID_NAMESPACE",
        `cannot bind ${quote(prefix)} to ${quote(uri)}`,
        fault ? `${fault}.` : "",
      );
    this.declared.bind(prefix, uri, element.depth);
    (element.opening ??= new Opening()).mayHoist = false;
  }

  isDeclared(prefix: string, uri: string): boolean {
    return this.declared.lookup(prefix) === uri;
  }

  /**
   * Demands a binding of `prefix` on the element. For an element of a tree, the declaration goes on the element around
   * the tree, so that the tree reads back with no added attribute.
   */
  need(element: Draft, prefix: string, uri: string, mayMoveOwner = true): boolean {
    const { tree, depth } = element;
    if (tree === null || prefix === "xml") return this.isDeclared(prefix, uri) || this.bind(element, prefix, uri);
    const inForce = this.declared.lookup(prefix) ?? UNDECLARED;
    if (inForce === uri) return true;
    if (inForce === UNDECLARED && tree.owner !== null && mayMoveOwner) this.bind(tree.owner, prefix, uri);
    this.declared.bind(prefix, uri, depth);
    return this.bind(element, prefix, uri);
  }

  /** Binds the prefix of a name, and gives its namespace. */
  resolve(draft: Draft, prefix: string, scope?: ReadScope): string {
    const { element } = draft;
    const uri =
      this.declared.lookup(prefix) ??
      scope?.get(prefix) ??
      element.opening?.bindings.get(prefix) ??
      this.known.get(prefix) ??
      (prefix === "xsi" ? XSI_NAMESPACE : undefined);
    if (uri === undefined) {
      const advice = `Give its namespace in the option \`namespaces\`: { namespaces: { ${quote(prefix)}: "…" } }.`;
      throw draft.refuse("UNDECLARED_PREFIX", `has the prefix ${quote(prefix)}, whose namespace is not known`, advice);
    }
    if (this.need(element, prefix, uri)) return uri;
    throw draft.refuse(
      "INVALID_NAMESPACE",
      `has the prefix ${quote(prefix)}, which its element needs for another namespace`,
    );
  }

  /**
   * The namespace of an attribute's or a type's label, whose prefix is then bound. Null if it has no prefix, or is a
   * declaration.
   */
  uriOf(draft: Draft, { uri, prefix }: Label): string | null {
    return uri ?? (prefix === "" || prefix === "xmlns" ? null : this.resolve(draft, prefix));
  }

  /** Binds the prefixes that a text seems to use, as far as they are known. */
  provideFor(draft: Draft, text: string, scope: ReadScope, localName?: string): void {
    for (const prefix of prefixesIn(text, localName)) {
      const uri = this.declared.lookup(prefix) ?? scope?.get(prefix) ?? (scope ? undefined : this.known.get(prefix));
      if (uri !== undefined && prefix !== "xmlns") this.need(draft.element, prefix, uri);
    }
  }

  /** Binds the prefix of a text that is sure to be a name, such as the value of `xsi:type`. */
  provideForName(draft: Draft, text: string, scope: ReadScope): void {
    const { prefix } = splitName(trimSpace(text));
    if (prefix !== "") this.resolve(draft, prefix, scope);
    else if (scope !== undefined && scope.get("") !== UNDECLARED && this.declared.lookup("") === UNDECLARED)
      this.need(draft.element, "", scope.get("") ?? "");
  }

  /** A QName as text with its own prefix, or as a label where it has none or cannot keep it. */
  qualified(draft: Draft, value: unknown): string | Label {
    if (typeof value === "string") {
      this.provideForName(draft, value, undefined);
      return value;
    }
    const { localName, namespaceURI, prefix } = value as Partial<XmlQualifiedName>;
    if (typeof namespaceURI !== "string" || (prefix && !isNCName(prefix)))
      throw new WrongValue(`A QName needs a \`namespaceURI\`, not ${describe(namespaceURI)}.`);
    const own = namespaceURI === "" ? "" : prefix;
    if (own !== undefined && this.need(draft.element, own, namespaceURI))
      return own ? `${own}:${localName}` : localName!;
    return new Label(localName!, namespaceURI, own);
  }
}
