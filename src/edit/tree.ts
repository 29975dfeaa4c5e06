import type { Element } from "@xmldom/xmldom";
import { InvalidOperationError } from "../core/errors.js";
import { Scope } from "../core/scope.js";
import { scopeAt } from "../dom/elements.js";
import { type AnyNode, DomType, isAttached, nodeNameOf } from "../dom/any-node.js";
import type { XmlTree } from "../core/tree.js";
import { checkTopLevel, describeNode, errorAt } from "./checks.js";
import { attach, childrenOf, detach } from "./links.js";
import { joinDefaults } from "./made.js";
import { MarkupReader } from "./markup.js";
import type { Original } from "./original.js";
import { isText } from "./print/layout.js";
import { defaultStays } from "./print/start-tag.js";
import { type Change, runOf } from "./set.js";

/** Where markup goes, from its target. */
export type Position = "setInnerXml" | "append" | "prepend" | "before" | "after" | "replace";

/** A tree that is being edited: a whole document, or one record of a stream. Its changes are checked before they are made. */
export abstract class EditedTree {
  private markupReader: MarkupReader | null = null;

  constructor(
    readonly original: Original,
    readonly document: AnyNode,
  ) {}

  get markup(): MarkupReader {
    return (this.markupReader ??= new MarkupReader(this.original.source, this.document));
  }

  /** For a record that lacks some of its children: whether it has all that a `set` of this path looks at. */
  suffices?(path: string): boolean;
  /** The same record with all its children, and none of the edits. `redo` is to make those again. */
  complete?(redo: (tree: EditedTree, element: AnyNode) => void): void;

  abstract toString(): string;
  abstract toBytes(): Uint8Array;

  /** Called before each call of an editor. */
  beginCall(): void {
    joinDefaults(this.document);
  }

  /** Throws unless the node is one of this tree's. */
  checkOwn(node: AnyNode): void {
    if ((node.ownerDocument ?? node) !== this.document)
      throw new InvalidOperationError(
        `The target is ${describeNode(node)} of another document. Look it up in the editor's own.`,
      );
  }

  /** Throws if the outermost nodes could not be these. */
  protected checkChildren(parent: AnyNode, children: () => readonly AnyNode[]): void {
    if (parent === this.document) checkTopLevel(children(), this.original.source.settings);
  }

  private parentOf(node: AnyNode, call: string): AnyNode {
    if (isAttached(node) || node.parentNode === null)
      throw errorAt(node, "UNEXPECTED_NODE", `${call} needs a node that is a child, and not ${describeNode(node)}`);
    return node.parentNode;
  }

  removing(nodes: readonly AnyNode[]): Change[] {
    const all = new Set(nodes.flatMap(runOf));
    this.checkChildren(this.document, () => childrenOf(this.document).filter((child) => !all.has(child)));
    return Array.from(all, (node) => {
      const owner = node.nodeType === DomType.Attribute ? node.ownerElement : null;
      this.original.checkEditable(owner ?? node);
      if (!owner) return (this.parentOf(node, "remove"), () => detach(node));
      if (node.specified === false) throw defaultStays(owner, nodeNameOf(node));
      return () => void (owner as unknown as Element).removeAttributeNode(node as never);
    });
  }

  /** A node of this document is moved to the first target, and copied to the others. */
  inserting(position: Position, targets: readonly AnyNode[], markup: string | AnyNode | XmlTree): Change[] {
    const isInside = position === "setInnerXml" || position === "append" || position === "prepend";
    const isOwn = typeof markup === "object" && "nodeType" in markup && markup.ownerDocument === this.document;
    const topLevel = childrenOf(this.document);
    const changes = targets.map((target, index): Change => {
      const parent = isInside ? target : this.parentOf(target, position);
      if (
        parent.nodeType !== DomType.Element &&
        parent.nodeType !== DomType.Document &&
        parent.nodeType !== DomType.Fragment
      )
        throw errorAt(target, "UNEXPECTED_NODE", `${position} needs an element, and not ${describeNode(target)}`);
      const run = isInside ? [] : runOf(target);
      const removed = position === "setInnerXml" ? childrenOf(parent) : position === "replace" ? run : [];
      // Other changes of this call may come first, so the place is found again when this one is made.
      const next = (): AnyNode | null =>
        position === "prepend"
          ? parent.firstChild
          : isInside
            ? null
            : position === "before"
              ? run[0]
              : run[run.length - 1].nextSibling;
      const previous = next() === null ? parent.lastChild : next()!.previousSibling;
      this.original.checkEditable(parent);
      if (position === "replace") for (const node of run) this.original.checkEditable(node);
      this.original.checkGap(previous, next());

      const takesLines =
        position === "setInnerXml" ||
        ![parent.firstChild, previous, next()].some((node) => node && !removed.includes(node) && isText(node));
      const nodes =
        typeof markup === "string"
          ? this.markup.ofString(markup, this.scopeIn(parent), takesLines, position === "setInnerXml" ? parent : null)
          : isOwn && index === 0
            ? this.moving(markup, parent, targets)
            : this.markup.copyOf(markup, this.scopeIn(parent));
      const isGone = new Set([...removed, ...nodes]);
      if (isOwn && topLevel.includes(markup) && index === 0) topLevel.splice(topLevel.indexOf(markup), 1);
      if (parent === this.document) {
        const at = topLevel.indexOf(next()!);
        const kept = (part: AnyNode[]) => part.filter((node) => !isGone.has(node));
        topLevel.splice(
          0,
          Infinity,
          ...(at < 0 ? [kept(topLevel), nodes] : [kept(topLevel.slice(0, at)), nodes, kept(topLevel.slice(at))]).flat(),
        );
      }
      return () => {
        let before = next();
        while (before !== null && isGone.has(before)) before = before.nextSibling;
        for (const node of isGone) detach(node);
        for (const node of nodes) attach(parent, node, before);
      };
    });
    this.checkChildren(this.document, () => topLevel);
    return changes;
  }

  private scopeIn(parent: AnyNode): Scope {
    return parent === this.document ? new Scope(this.original.source.settings.namespaces) : scopeAt(parent);
  }

  private moving(node: AnyNode, parent: AnyNode, targets: readonly AnyNode[]): AnyNode[] {
    for (let above: AnyNode | null = parent; above !== null; above = above.parentNode)
      if (above === node)
        throw errorAt(node, "UNEXPECTED_NODE", `It is impossible to move ${describeNode(node)} into itself`);
    if (targets.indexOf(node) > 0)
      throw errorAt(node, "UNEXPECTED_NODE", "The node to insert is also one of the targets", "Give a clone of it.");
    const nodes = node.nodeType === DomType.Fragment ? childrenOf(node) : runOf(node);
    for (const each of nodes) this.original.checkEditable(each);
    return nodes;
  }
}
