import { type Cursor, STARVED } from "../core/cursor.js";
import { NodeKind } from "../core/node-type.js";
import { asSpace } from "../core/spaces.js";
import { ownString } from "../core/strings.js";
import { loadValue } from "../reader/content/node-text.js";
import { ITERATOR } from "../reader/move/loops.js";
import { needsAsyncForm, requireIdle, requireSync, runAsync } from "../reader/walk/steps.js";
import { rest } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";
import { ownWalkOf, type XmlReader } from "../reader/xml-reader.js";
import type { XmlAttributeData, XmlNodeData } from "./node-data.js";
import { pulling } from "./node-queue.js";
import { Lead, Part } from "./part.js";
import { hasOverrides, SubclassNodes } from "./subclass-nodes.js";

const NO_ATTRIBUTES: readonly XmlAttributeData[] = Object.freeze([]);

function attributesOf({ node, attributes }: Cursor): XmlAttributeData[] {
  const list = new Array<XmlAttributeData>(node.attributeCount);
  for (let index = 0; index < list.length; index++) {
    const { name, namespaceURI, value, isDefault } = attributes[index];
    list[index] = { name: name.qualified, value: ownString(value), namespaceURI, isDefault };
  }
  return list;
}

/** A reader's nodes, one at a time. `pull` may starve. */
interface Nodes {
  pull(): XmlNodeData | null;
  close(): void;
}

class PartNodes implements Nodes {
  /** Whether the cursor is on a node whose long value is still being fetched. */
  private isLoading = false;

  constructor(private readonly part: Part) {}

  pull(): XmlNodeData | null {
    const { walk } = this.part;
    const { cursor } = walk;
    const { node } = cursor;
    if (!this.isLoading && !this.part.advance()) return null;
    this.isLoading = node.isPartial;
    if (this.isLoading) loadValue(walk);
    this.isLoading = false;
    const { lineNumber, linePosition } = cursor.locate(node, false);
    const { kind, start, end } = node;
    const isSpace = kind === NodeKind.Whitespace || kind === NodeKind.SignificantWhitespace;
    return {
      nodeType: kind,
      name: node.name.qualified,
      namespaceURI: node.namespaceURI,
      value: start === end ? "" : isSpace ? asSpace(node.value)! : ownString(node.value),
      isEmptyElement: node.isEmpty,
      attributes: node.attributeCount === 0 ? NO_ATTRIBUTES : attributesOf(cursor),
      lineNumber,
      linePosition,
    };
  }

  close(): void {
    this.part.release(false);
  }
}

/** Written out, because a generator costs as much again as reading a node. */
class NodeIterator implements IterableIterator<XmlNodeData> {
  private isOver = false;
  private hasStarted = false;

  constructor(
    private readonly nodes: Nodes,
    private readonly walk: Walk,
  ) {}

  next(): IteratorResult<XmlNodeData, undefined> {
    if (!this.hasStarted) this.start();
    if (this.walk.family.isBusy) requireIdle(this.walk);
    const value = this.isOver ? null : this.nodes.pull();
    return value === null ? this.return() : { done: false, value };
  }

  private start(): void {
    this.hasStarted = true;
    pulling?.upstream.add(() => rest(this.walk));
  }

  return(): IteratorResult<XmlNodeData, undefined> {
    if (!this.isOver) this.nodes.close();
    this.isOver = true;
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
Object.setPrototypeOf(NodeIterator.prototype, ITERATOR);

/**
 * The current node with all that it contains, or before the first read the whole document, as data that may be kept.
 * Afterwards the reader is past them. It honours the overrides of a subclass. Throws `InvalidOperationError` on an end tag
 * and at the end.
 */
export function nodesOf(reader: XmlReader): IterableIterator<XmlNodeData> {
  const walk = ownWalkOf(reader);
  if (!hasOverrides(reader)) return new NodeIterator(new PartNodes(new Part(requireSync(walk), Lead.Nothing)), walk);
  const nodes = new SubclassNodes(reader, Lead.Nothing, false);
  if (nodes.isStream) throw needsAsyncForm();
  return new NodeIterator(nodes, walk);
}

/** The async form of {@link nodesOf}, which takes a reader over a stream too. */
export function nodesOfAsync(reader: XmlReader): AsyncIterableIterator<XmlNodeData> {
  const walk = ownWalkOf(reader);
  if (hasOverrides(reader)) {
    const nodes = Object.assign(new SubclassNodes(reader, Lead.Nothing, false), { family: { isBusy: true } });
    return nodesFrom(nodes, () => pullWaiting(nodes));
  }
  const nodes = new PartNodes(new Part(walk, Lead.Nothing));
  const step = () => nodes.pull();
  return nodesFrom(nodes, () => runAsync(walk, () => step));
}

async function pullWaiting(nodes: SubclassNodes): Promise<XmlNodeData | null> {
  for (; ; await nodes.wait()) {
    try {
      return nodes.pull();
    } catch (error) {
      if (error !== STARVED) throw error;
    }
  }
}

async function* nodesFrom(nodes: Nodes, pull: () => Promise<XmlNodeData | null>): AsyncGenerator<XmlNodeData> {
  try {
    for (let node; (node = await pull()) !== null;) yield node;
  } finally {
    nodes.close();
  }
}
