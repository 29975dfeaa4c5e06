import { XmlError } from "../core/errors.js";
import { entryOf } from "../core/maps.js";
import { type Name, nameOf } from "../core/names.js";
import type { ResolvedSettings } from "../core/settings.js";
import { quote } from "../core/strings.js";
import { noteRelinked } from "../dom/edits.js";
import { DOUBLE_QUOTED, type Facts, Flat, type FlatAttributes, SPELLING, type Spelling } from "../dom/facts.js";
import { FLAT, flatAttributesOf, LightElement, locationOf, NAME } from "../dom/light-nodes.js";
import { type AnyNode, DomType, isCharacterData, nodeNameOf } from "../dom/any-node.js";
import { Column, type SourceMap } from "../dom/source-map.js";
import type { Entities } from "../text/dtd/entities.js";
import type { Encoding } from "../writer/encodings.js";
import type { Habits } from "./print/habits.js";
import type { SourceCopy } from "./print/source-copy.js";
import type { NamedAttribute } from "./targets.js";

/** What is known of a source, whether it is edited whole or record by record. */
export interface Source {
  readonly settings: ResolvedSettings;
  readonly copy: SourceCopy;
  readonly encoding: Encoding;
  readonly entities: Entities;
  /** On a stream it may starve. */
  readonly habits: Habits;
}

/** The bits of {@link Original.compare}. */
export const enum Changed {
  /** The node's name, attributes or value. */
  Itself = 1,
  /** The list of its children. */
  Children = 2,
  /** Something further down. */
  Below = 4,
}

function hasSameAttributes(element: AnyNode, flat: FlatAttributes | null): boolean {
  if (element instanceof LightElement && element[FLAT] !== null)
    return element[FLAT] === flat || element[FLAT].length === 0;
  const { attributes } = element;
  if (attributes.length * Flat.Count !== (flat?.length ?? 0)) return false;
  for (let index = 0, at = 0; index < attributes.length; index++, at += Flat.Count) {
    const attribute = attributes[index];
    const isSame =
      nodeNameOf(attribute) === (flat![at] as Name).qualified &&
      attribute.value === flat![at + Flat.Value] &&
      (attribute.namespaceURI ?? "") === flat![at + Flat.Namespace] &&
      !(attribute as Facts)[SPELLING]?.isDefault === !(flat![at + Flat.Spelling] as Spelling).isDefault;
    if (!isSame) return false;
  }
  return true;
}

/** All that a doctype or an instruction says. */
const keyOf = (node: AnyNode): string =>
  JSON.stringify([nodeNameOf(node), node.data, node.publicId, node.systemId, node.internalSubset]);

const NOTHING_SUPPLIED: ReadonlyMap<number, string> = new Map();

/** A tree as it was loaded, for a comparison with what it is now. Nothing watches the edits. */
export class Original {
  /** For each list of attributes that `settingFlat` has changed: what it was. */
  private formerLists: Map<FlatAttributes, FlatAttributes> | null = null;
  private suppliers: Map<number, string> | null = null;

  constructor(
    readonly source: Source,
    readonly map: SourceMap,
  ) {
    for (let row = 1; row < map.nodes.length; row++) {
      const type: DomType = typeof map.values[row] === "string" ? map.nodes[row].nodeType : DomType.Element;
      if (type === DomType.Doctype || type === DomType.Instruction) map.values[row] = keyOf(map.nodes[row]);
    }
  }

  /** An offset of the source, from a column of the map. -1 where there is none. */
  offset(row: number, column: Column): number {
    const offset = this.map.at(row, column);
    return offset < 0 ? -1 : this.map.origin + offset;
  }

  attributesOf(row: number): FlatAttributes | null {
    const flat = this.map.attributes[row];
    return flat && (this.formerLists?.get(flat) ?? flat);
  }

  after(row: number): number {
    return row === 0 ? this.map.nodes.length : this.map.at(row, Column.After);
  }

  childrenOf(row: number): number[] {
    const children: number[] = [];
    for (let child = row + 1, end = this.after(row); child < end; child = this.after(child)) children.push(child);
    return children;
  }

  /** What has become of each row's node, as bits of {@link Changed}. `top` stands for the document's row. */
  compare(top: AnyNode): Uint8Array {
    const { nodes } = this.map;
    const changes = new Uint8Array(nodes.length);
    // Backwards, so that a node's children have been compared before it is.
    for (let row = nodes.length - 1; row >= 0; row--) {
      const node = row === 0 ? top : nodes[row];
      let change = row > 0 && this.differs(node, row) ? Changed.Itself : 0;
      let now = node.firstChild;
      for (let child = row + 1, end = this.after(row); child < end; child = this.after(child)) {
        if (changes[child] !== 0) change |= Changed.Below;
        if (now !== nodes[child]) change |= Changed.Children;
        now = now && now.nextSibling;
      }
      changes[row] = now ? change | Changed.Children : change;
    }
    return changes;
  }

  private differs(node: AnyNode, row: number): boolean {
    const was = this.map.values[row];
    const type: DomType = node.nodeType;
    if (type === DomType.Doctype || type === DomType.Instruction) return keyOf(node) !== was;
    if (type !== DomType.Element) return type !== DomType.EntityReference && node.data !== was;
    const name = node instanceof LightElement ? node[NAME].qualified : nodeNameOf(node);
    return name !== (was as Name).qualified || !hasSameAttributes(node, this.attributesOf(row));
  }

  /** Whether two siblings, the second right after the first, have a reference to an entity in common. */
  overlap(first: number, second: number): boolean {
    return this.map.at(second, Column.Start) < this.map.at(first, Column.End);
  }

  /** By row: the entity whose markup has supplied the node, or a part of its text. */
  get supplied(): ReadonlyMap<number, string> {
    if (this.suppliers !== null) return this.suppliers;
    const { map, source } = this;
    if (source.entities.general.size === 0) return NOTHING_SUPPLIED;
    const suppliers = (this.suppliers = new Map<number, string>());
    for (let row = 1; row < map.nodes.length; row++) {
      if (map.at(row, Column.NameStart) >= 0 || map.at(row, Column.ValueStart) >= 0) continue;
      const name = source.copy.slice(this.offset(row, Column.Start) + 1, this.offset(row, Column.End) - 1);
      const after = this.after(row);
      const from = row > 1 && isCharacterData(map.nodes[row - 1]) && this.overlap(row - 1, row) ? row - 1 : row;
      const to = after < map.nodes.length && this.overlap(row, after) ? after + 1 : after;
      for (let each = from; each < to; each++) suppliers.set(each, name);
    }
    return suppliers;
  }

  /**
   * The change that sets a plain attribute of an element whose attributes have no nodes yet, and makes none, which is
   * several times quicker. Null where that will not do.
   */
  settingFlat({ element, localName, uri }: NamedAttribute, value: string): (() => void) | null {
    const flat = flatAttributesOf(element);
    if (flat === null || uri !== "" || localName === "xmlns") return null;
    return () => {
      const own = flatAttributesOf(element)!;
      let at = own.length - Flat.Count;
      while (at >= 0 && (own[at] as Name).qualified !== localName) at -= Flat.Count;
      if (at >= 0 && own[at + Flat.Value] === value) return;
      if (own.length > 0) entryOf((this.formerLists ??= new Map()), own, () => own.slice());
      const entry = [nameOf(localName), "", value, 0, 0, DOUBLE_QUOTED];
      if (own.length === 0) (element as unknown as LightElement)[FLAT] = entry;
      else if (at < 0) own.push(...entry);
      else {
        own[at + Flat.Value] = value;
        own[at + Flat.Spelling] = { ...(own[at + Flat.Spelling] as Spelling), isDefault: false, unresolved: null };
      }
      noteRelinked(element.ownerDocument!);
    };
  }

  /** Throws if an entity has supplied the node. */
  checkEditable(node: AnyNode): void {
    const row = this.supplied.size > 0 ? this.map.rowOf(node) : undefined;
    if (row !== undefined && this.supplied.has(row)) throw this.insideEntity(row);
  }

  /** Throws if one reference has supplied two siblings, so that nothing can go between them. */
  checkGap(previous: AnyNode | null, next: AnyNode | null): void {
    if (this.supplied.size === 0 || previous === null || next === null) return;
    const [first = 0, second = 0] = [this.map.rowOf(previous), this.map.rowOf(next)];
    if (this.supplied.has(first) && second > first && this.overlap(first, second)) throw this.insideEntity(first);
  }

  insideEntity(row: number): XmlError {
    const reason = `This edit is inside what the entity ${quote(this.supplied.get(row)!)} supplies`;
    const advice = "Change that entity's declaration, or replace the element that refers to it.";
    return new XmlError("INVALID_ENTITY", reason, { ...locationOf(this.map.nodes[row]), advice });
  }
}
