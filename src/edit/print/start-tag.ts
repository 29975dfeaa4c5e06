import { bindingFault, declarationName, type Name, nameOf, prefixesIn, Role, XSI_NAMESPACE } from "../../core/names.js";
import type { Scope } from "../../core/scope.js";
import type { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { ElementReader } from "../../dom/elements.js";
import { type Facts, Flat, type FlatAttributes, LOADED_FROM, type Spelling } from "../../dom/facts.js";
import { type AnyNode, isCharacterData } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import { Prefixes } from "../../reader/markup/prefixes.js";
import { checkName, checkSpace, errorAt } from "../checks.js";
import { withoutNamespace } from "../given.js";
import type { Original } from "../original.js";
import { lineStartIn } from "./layout.js";
import type { Pieces } from "./pieces.js";
import type { Speller } from "./speller.js";

/** An attribute as it is to be written. */
interface Attribute extends Pick<Slot, "value" | "unresolved" | "isDefault"> {
  readonly name: string;
}

/** Gives a piece of the source's white space the indentation of its new place. */
export type Reindent = (space: string) => string;

/** Prints start tags, with the declarations that they need. One from the source keeps whatever has not changed. */
export class StartTags {
  /** The elements as a reader of the tree sees them, and the prefixes of the output. */
  private readonly elements: ElementReader;
  private readonly prefixes = new Prefixes();
  private depth = 0;
  private attributes: Attribute[] = [];
  /** Whether the doctype is still there to supply default attributes. */
  hasDefaults = true;

  /** `outer` is what is in scope around the tree. */
  constructor(
    private readonly speller: Speller,
    private readonly outer: Scope,
  ) {
    this.elements = new ElementReader({ scope: outer, looseDefaults: undefined, isHtml: false });
    this.prefixes.open();
    for (const [prefix, uri] of outer.bindings()) this.prefixes.declare(prefix, uri);
  }

  /** Whether white space is text in the open element. */
  get isPreserving(): boolean {
    return this.elements.scope.space === "preserve";
  }

  /**
   * Opens an element, and works out its attributes. Returns whether it needs a declaration that it lacks. `wasBound` is for
   * one that has been moved, and gives the namespace that a prefix had in its old place.
   */
  open(element: AnyNode, isLoaded: boolean, wasBound: ((prefix: string) => string | undefined) | null): boolean {
    const { elements, prefixes } = this;
    elements.read(element, this.depth++);
    prefixes.open();
    const { name, namespaceURI, attributeCount } = elements.node;
    const slots = elements.attributes.slice(0, attributeCount);
    for (const slot of slots) if (slot.name.role === Role.Declaration) this.declare(element, slot);
    const joinsDefault = name.prefix === "" && namespaceURI === "" && !isLoaded && !withoutNamespace.has(element);
    if (!joinsDefault) this.use(element, name, namespaceURI);
    this.attributes = slots.map((slot) => this.attributeFor(element, slot));
    if (wasBound !== null) this.provideForValues(element, slots, wasBound);
    const missing = prefixes.takeMissing();
    for (const { prefix, uri } of missing)
      this.attributes.push({ name: declarationName(prefix), value: uri, unresolved: null, isDefault: false });
    return missing.length > 0;
  }

  close(): void {
    this.elements.scope.leave(--this.depth);
    this.prefixes.close();
  }

  /** Whether the open element declares anything else than it did with these attributes. */
  hasOtherDeclarations(flat: FlatAttributes | null): boolean {
    let [now, was] = ["", ""];
    for (const { name, value } of this.attributes) if (name.startsWith("xmlns")) now += `${name} ${value}\0`;
    for (let at = 0; flat !== null && at < flat.length; at += Flat.Count) {
      const { qualified } = flat[at] as Name;
      if (qualified.startsWith("xmlns")) was += `${qualified} ${flat[at + Flat.Value] as string}\0`;
    }
    return now !== was;
  }

  /** An error, or a wait for the source, may have left elements open. */
  closeAll(): void {
    while (this.depth > 0) this.close();
  }

  private declare(element: AnyNode, { name, value }: Slot): void {
    const fault = bindingFault(name.declaredPrefix, value);
    if (fault !== null) throw errorAt(element, "INVALID_NAMESPACE", fault);
    this.prefixes.declare(name.declaredPrefix, value);
  }

  private use(element: AnyNode, { prefix, qualified }: Name, uri: string): void {
    checkName(element, qualified);
    if (prefix !== "" && uri === "") throw undeclared(element, prefix);
    const fault = bindingFault(prefix, uri);
    if (fault !== null) throw errorAt(element, "INVALID_NAMESPACE", fault);
    if (!this.prefixes.isFree(prefix, uri)) {
      const reason = `The element ${quote(qualified)} is in the namespace ${quote(uri)}, but its ${declarationName(prefix)} says another`;
      throw errorAt(
        element,
        "INVALID_NAMESPACE",
        reason,
        "A node keeps its namespace. Replace the element by a new one.",
      );
    }
    this.prefixes.use(prefix, uri);
  }

  private attributeFor(element: AnyNode, slot: Slot): Attribute {
    const { name, namespaceURI: uri, value, unresolved, isDefault } = slot;
    if (name.prefix !== "" && uri === "") throw undeclared(element, name.prefix);
    const keepsName = uri === "" || name.role === Role.Declaration || name.prefix === "xml";
    // A new attribute does not take a prefix away from the nodes below.
    const isNew = slot.origin !== null && (slot.origin as Facts)[LOADED_FROM] === undefined;
    const wanted = isNew && (this.prefixes.uriOf(name.prefix) ?? uri) !== uri ? "" : name.prefix;
    const qualified = keepsName ? name.qualified : `${this.prefixes.useForAttribute(wanted, uri)}:${name.localName}`;
    return { name: qualified, value, unresolved, isDefault: isDefault && this.hasDefaults };
  }

  /** Keeps the meaning of the prefixes that values seem to use, as that of `xsi:type` does. */
  private provideForValues(
    element: AnyNode,
    slots: readonly Slot[],
    wasBound: (prefix: string) => string | undefined,
  ): void {
    const used = slots.flatMap(({ name, namespaceURI, value }) =>
      namespaceURI === XSI_NAMESPACE && name.localName === "type" && !value.includes(":")
        ? ""
        : name.role === Role.Declaration
          ? []
          : prefixesIn(value, name.localName),
    );
    if (isCharacterData(element.firstChild)) used.push(...prefixesIn(element.firstChild!.data).slice(0, 100));
    for (const prefix of used) {
      const uri = wasBound(prefix) ?? this.outer.lookup(prefix);
      if (uri !== undefined && prefix !== "xmlns" && this.prefixes.isFree(prefix, uri)) this.prefixes.use(prefix, uri);
    }
  }

  private checkAttributes(element: AnyNode): void {
    const seen = new Set<string>();
    for (const { name, value } of this.attributes) {
      checkName(element, name);
      checkSpace(element, name, value);
      const { prefix, localName } = nameOf(name);
      const key = prefix === "" ? name : `${this.prefixes.uriOf(prefix)} ${localName}`;
      if (seen.size === seen.add(key).size)
        throw errorAt(element, "DUPLICATE_ATTRIBUTE", `The attribute ${quote(name)} appears twice`);
    }
  }

  private spell(element: AnyNode, { name, value, unresolved }: Attribute, mark: string): string {
    return this.speller.attribute(element, name, value, mark, unresolved);
  }

  /** The open element's tag, up to its last attribute, for one that a program has made. */
  printNew(element: AnyNode, { source }: Original): string {
    this.checkAttributes(element);
    const attributes = this.attributes.map((each) => ` ${this.spell(element, each, source.habits.quote)}`);
    return `<${this.speller.markup(this.elements.node.name.qualified)}${attributes.join("")}`;
  }

  /** The same for one from the source. Returns the offset at which the source goes on. */
  printChanged(element: AnyNode, row: number, original: Original, output: Pieces, reindent: Reindent | null): number {
    const { map, source } = original;
    const { copy } = source;
    const flat = original.attributesOf(row) ?? [];
    const { qualified } = this.elements.node.name;
    const isRenamed = qualified !== (map.values[row] as Name).qualified;
    this.checkAttributes(element);
    let at = original.offset(row, Column.NameEnd);
    if (isRenamed) output.add(`<${this.speller.markup(qualified)}`);
    else output.copy(original.offset(row, Column.Start), at);

    const left = new Map<string, Attribute>();
    for (const each of this.attributes) left.set(each.name, each);
    /** The white space before the last attribute so far. */
    let lastSpace: string | null = null;
    for (let index = 0; index < flat.length; index += Flat.Count) {
      const name = (flat[index] as Name).qualified;
      const range = map.rangeOfAttribute(row, index / Flat.Count);
      const attribute = left.get(name);
      const isSame = attribute?.value === flat[index + Flat.Value];
      if (range === null) {
        const wasDefault = (flat[index + Flat.Spelling] as Spelling).isDefault;
        if (attribute === undefined && this.hasDefaults && !isRenamed) throw defaultStays(element, name);
        // What a doctype or a setting has supplied stays unwritten.
        if (isSame && !isRenamed && (attribute.isDefault || !wasDefault)) left.delete(name);
        continue;
      }
      const { start, end } = range.value!;
      const space = copy.slice(at, range.start);
      lastSpace = reindent?.(space) ?? space;
      if (attribute !== undefined) {
        left.delete(name);
        if (lastSpace !== space) output.add(lastSpace);
        output.copy(lastSpace === space ? at : range.start, isSame ? end : start);
        if (!isSame)
          output.add(this.speller.value(element, attribute.value, copy.slice(end, end + 1), attribute.unresolved));
        output.copy(end, range.end);
      }
      at = range.end;
    }
    for (const attribute of left.values()) {
      const mark = lastSpace === null ? source.habits.quote : copy.slice(at - 1, at);
      output.add((lineStartIn(lastSpace ?? "") || " ") + this.spell(element, attribute, mark));
    }
    return at;
  }
}

const undeclared = (element: AnyNode, prefix: string): Error =>
  errorAt(
    element,
    "UNDECLARED_PREFIX",
    `The prefix ${quote(prefix)} is not declared`,
    `Set its ${declarationName(prefix)} first.`,
  );

export const defaultStays = (element: AnyNode, name: string): Error =>
  errorAt(
    element,
    "INVALID_DTD",
    `The attribute ${quote(name)} is a default from the doctype, so it cannot be removed`,
  );
