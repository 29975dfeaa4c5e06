import { NodeKind, State } from "../core/node-type.js";
import { copyNode, Slot } from "../core/slot.js";
import { isTree } from "../core/tree.js";
import { isNode } from "../dom/any-node.js";
import { openWalk } from "../open/open-walk.js";
import { Lead, Part } from "../adapters/part.js";
import { walkOverReader } from "../adapters/reader-from.js";
import { hasOverrides } from "../adapters/subclass-nodes.js";
import { requireIdle } from "../reader/walk/steps.js";
import { rest } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";
import { ownWalkOf, walkOf, XmlReader } from "../reader/xml-reader.js";
import { Copier } from "./copier.js";
import { Relayout, LOOK_AHEAD } from "./relayout.js";
import type { Serializer } from "./serializer.js";
import { VerbatimCopier } from "./verbatim.js";

/** A walk that shows what the reader's own members do. */
function walkToCopy(source: XmlReader): Walk {
  return hasOverrides(source) ? walkOverReader(source, undefined, Lead.Nothing) : requireIdle(ownWalkOf(source));
}

/** After a copy that has failed. The caller may well drop the reader now, so its file is closed until the next read. */
export function restSource(source: unknown): void {
  if (source instanceof XmlReader) rest(ownWalkOf(source));
}

/** One call of `writeNode`. */
export class Copy {
  readonly walk: Walk;
  private readonly copier: Copier;
  private readonly layout: Relayout | null;
  private readonly verbatim: VerbatimCopier | null;
  /** The nodes to copy. Null if the reader is on an attribute or an end tag. */
  private readonly part: Part | null;
  private hasWrittenEndTag = false;
  /** Whether the fast path has moved the cursor to a node that it could not copy. */
  private isOnNode = false;
  /** Each further piece of a long text. */
  private readonly piece = new Slot();

  /** With `isMinified` the white space between markup is dropped, as it is for indenting. */
  constructor(
    private readonly writer: Serializer,
    source: unknown,
    withDefaults: boolean | undefined,
    isMinified: boolean,
  ) {
    const isReader = source instanceof XmlReader;
    if (!isReader && !isNode(source) && !isTree(source))
      throw writer.faults.wrongType(
        "The source",
        "a reader, a DOM node or a tree",
        source,
        "For XML text, give createReader(text).",
      );
    // A tree's forbidden characters are for `invalidCharacters` to deal with.
    this.walk = isReader ? walkToCopy(source) : openWalk(source, { checkCharacters: false });
    const { state, parent, cursor } = this.walk;
    const isSingle =
      this.walk.closedSubtree === null &&
      (this.walk.attribute !== null || this.walk.owner.kind === NodeKind.EndElement);
    this.part = isSingle ? null : new Part(this.walk, Lead.Nothing);
    const isPart = state !== State.Initial || parent !== null || cursor.scope.snapshot !== null;
    this.copier = new Copier(writer, isPart, withDefaults);
    this.layout =
      writer.settings.indent || isMinified ? new Relayout(this.copier, writer, isReader ? LOOK_AHEAD : Infinity) : null;
    this.verbatim = this.layout === null ? VerbatimCopier.for(this.walk, writer, isPart) : null;
  }

  /** Copies on, as a step. With `mayPause` it returns false after each chunk of output, and must be called again. */
  run(mayPause: boolean): boolean {
    const { walk, copier, layout, verbatim, piece, part } = this;
    const { output } = this.writer;
    const { chunkCount } = output;
    if (part === null) return this.copySingle();
    const { cursor } = walk;
    while (!mayPause || output.chunkCount === chunkCount) {
      if (piece.isPartial) this.copyPiece();
      else if (this.isOnNode || part.advance()) {
        this.isOnNode = false;
        if (layout !== null) layout.write(cursor);
        else if (cursor.node.kind !== NodeKind.Element || !copier.writeLeaf(cursor)) copier.write(cursor);
        if (cursor.node.isPartial) copyNode(cursor.node, piece);
        else if (verbatim !== null) this.isOnNode = verbatim.copyRun();
      } else {
        layout?.release(true);
        part.release(false);
        return true;
      }
    }
    return false;
  }

  private copyPiece(): void {
    const { walk, piece } = this;
    const { cursor } = walk;
    try {
      piece.setValue(cursor.nextChunk!());
    } catch (error) {
      throw walk.fail(error);
    }
    piece.isPartial = cursor.node.isPartial;
    (this.layout ?? this.copier).write({ node: piece, attributes: [], scope: cursor.scope });
  }

  /** Copies an attribute, which leaves the reader on it, or an end tag. */
  private copySingle(): boolean {
    const { walk, copier } = this;
    const { attribute, cursor } = walk;
    if (attribute !== null) {
      copier.attribute(attribute, cursor);
      copier.provideFor(attribute, cursor);
      return true;
    }
    if (!this.hasWrittenEndTag) this.writer.endElement(true);
    this.hasWrittenEndTag = true;
    walk.pass();
    return true;
  }
}

/** For `writeAttributes`: those of the current tag, or from the current attribute on. */
export function copyAttributes(writer: Serializer, reader: XmlReader, withDefaults: boolean | undefined): void {
  const { owner, cursor, attributeIndex } = requireIdle(walkOf(reader));
  if (owner.kind !== NodeKind.Element) throw writer.faults.misuse("The reader is not on a start tag or an attribute");
  const copier = new Copier(writer, true, withDefaults);
  const slots = cursor.attributes.slice(Math.max(attributeIndex, 0), owner.attributeCount);
  for (const slot of slots) copier.attribute(slot, cursor);
  for (const slot of slots) copier.provideFor(slot, cursor);
}
