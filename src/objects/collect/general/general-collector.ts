import { markOf } from "../../../core/cursor.js";
import { NO_NAME, Role } from "../../../core/names.js";
import { isTextual, NodeKind } from "../../../core/node-type.js";
import { Slot } from "../../../core/slot.js";
import { joined } from "../../../core/strings.js";
import type { Branch } from "../../../stream-paths/branch.js";
import { passesAttribute } from "../../../stream-paths/names.js";
import { checkLength } from "../../../reader/content/node-text.js";
import type { Walk } from "../../../reader/walk/walk.js";
import type { End, Field, WholeKind } from "../../compile/model.js";
import { isDetachable, type Plan } from "../../compile/plan.js";
import { type Differences, isRealText } from "../differences.js";
import type { OpenNode } from "./open-node.js";
import type { DirectHelper, GeneralHelper } from "../helpers.js";
import { type PendingValue, Match, Outcome } from "../match.js";
import { MatchStarter } from "./match-starter.js";
import { holdsElement } from "../messages.js";
import { notePassedOver } from "../near-names.js";
import type { OpenValue } from "../direct/open-value.js";
import { otherAttribute, wholeCollector } from "../rules.js";
import { UNWANTED } from "./values.js";

/** The one field of a branch, if all that is wanted there is the node's converted text. */
function onlyText({ ends, filters, goesOn }: Branch<End>): Field | null {
  if (ends.length !== 1 || filters !== null || goesOn) return null;
  const { field, gives } = ends[0];
  return gives === "node" && field.conversion !== null && !field.isSource ? field : null;
}

/**
 * The general collector. Paths may overlap, so it follows them all at once. For context it is also shown the nodes
 * around the elements that it reads.
 */
export class GeneralCollector extends MatchStarter implements GeneralHelper {
  helper: DirectHelper | null = null;
  private direct: DirectHelper | null = null;
  /** Which fields have matched in the object that the helper is filling. */
  private lent: OpenValue | null = null;
  /** The object to read, when this collector is a helper. */
  private adopted: OpenValue | null = null;

  /** The outcome that the next start tag is to give, and the outcome of the outermost open record. */
  private requested: Outcome | null = null;
  private outermost: Outcome | null = null;
  private outermostLevel = 0;

  /** The current run of text, if a path ends in `text()` here. */
  private readonly run = { node: new Slot(), attributes: [], text: "", mark: null as object | null, offset: 0 };

  constructor(
    walk: Walk,
    plan: Plan,
    differences: Differences,
    /** Without `makeHelper`, this collector reads everything itself. */
    private readonly makeHelper: (() => DirectHelper) | null = null,
  ) {
    super(walk, plan, differences);
  }

  adopt(open: OpenValue, outcome: Outcome): void {
    this.adopted = open;
    this.requested = outcome;
    this.outermost = null;
  }

  /** Starts the context paths at the document itself. No node may have passed yet. */
  startDocument(): void {
    const { threads, values } = this;
    if (this.plan.context === null) return;
    values.hasDocument = true;
    values.openNode.context = null;
    values.openNode.serial = ++this.serial;
    threads.count = 0;
    this.holdContext(true);
    this.startMatches(new Slot());
    values.openNode.hasTextStep = false;
  }

  /** Makes the next element that the collector is shown a record. Returns the outcome that will hold its value. */
  request(): Outcome {
    return (this.requested = new Outcome(0));
  }

  get isIndifferent(): boolean {
    if (this.plan.options.nested === true || (this.ledger !== null && !this.ledger.doubts(this.values.openNode.depth)))
      return false;
    return this.threads.first === this.threads.count && !this.wantsText;
  }

  get wantsText(): boolean {
    const { openNode } = this.values;
    return openNode.textMatch !== null || openNode.hasTextStep || this.listeners.length > 0;
  }

  get entersEntities(): boolean {
    const { openNode } = this.values;
    const { branches, first, count } = this.threads;
    return (
      (this.ledger !== null && openNode.record !== null && this.listeners.length === 0) ||
      openNode.textMatch !== null ||
      openNode.hasTextStep ||
      openNode.wantsOthers ||
      branches.slice(first, count).some(({ children, isDeep }) => children !== null || isDeep) ||
      this.listeners.some(({ collector }) => collector.entersEntities)
    );
  }

  visit(): boolean {
    const node = this.walk.owner;
    const { kind } = node;
    if (this.helper !== null) this.takeBack();
    if (isTextual(kind)) this.addText(node, this.values.openNode);
    else if (this.run.text !== "" && kind !== NodeKind.EntityReference && kind !== NodeKind.EndEntity) this.endRun();
    if (kind === NodeKind.Element) this.startElement(node);
    if (this.listeners.length > 0) this.tellListeners();
    if ((kind !== NodeKind.EndElement && !node.isEmpty) || this.values.level === 0) return false;
    this.closeNode();
    this.ledger?.endElement(node.depth);
    const hasEnded = this.values.level < this.outermostLevel;
    if (hasEnded) this.ledger?.flush();
    return hasEnded;
  }

  /** The value of the outermost record. Afterwards the collector is ready for another. */
  result(): unknown {
    const { failure, value } = this.outermost!;
    this.outermost = null;
    this.outermostLevel = 0;
    this.throwIfLate();
    if (failure !== null) throw failure;
    return value;
  }

  /** Throws, once, if context has turned up after a record was made without it. */
  throwIfLate(): void {
    const { lateness } = this.values;
    this.values.lateness = null;
    if (lateness !== null) throw lateness;
  }

  /**
   * Gives a field the value of an attribute, without pushing an `OpenNode`. Returns false if that is one match too
   * many.
   */
  private putAttribute(field: Field, owner: Match, attribute: Slot): boolean {
    const { values, walk } = this;
    if (values.isFull(field, owner)) return false;
    const index = values.claim(field, owner, this.serial);
    try {
      if (index !== UNWANTED) values.put(field, owner, index, field.conversion!.parse(attribute.value, walk));
    } catch (cause) {
      const { cursor } = walk;
      const site = () => this.differences.siteOf(cursor.locate(attribute, false), cursor.node.depth, attribute);
      const bad = { cause, text: attribute.value, type: field.conversion!.type };
      values.put(field, owner, index, this.differences.recover(field, owner, owner.outcome, bad, site));
    }
    return true;
  }

  private startElement(node: Slot): void {
    const { threads, values, requested, walk } = this;
    // Each document of a sequence has a context of its own.
    if (node.depth === 0 && walk.family.settings.conformanceLevel === "sequence") this.startDocument();
    const parent = values.openNode;
    threads.openElement(this.walk.cursor);
    const openNode = this.pushNode(null, ++this.serial, markOf(walk.cursor), node.offset);
    openNode.depth = node.depth;
    openNode.record = requested ?? parent.record;
    if (parent.textMatch !== null) this.refuseChild(holdsElement(node.name.qualified), parent);
    if (parent.wantsOthers) this.startOthers(node, parent, openNode);
    if (requested !== null) {
      this.requested = null;
      if (this.outermost === null) [this.outermost, this.outermostLevel] = [requested, values.level];
      const { adopted } = this;
      const match = new Match(adopted?.field ?? null, adopted?.owner ?? null, 0, requested);
      this.start(match, adopted?.kind ?? this.plan.kind, node);
    }
    if (this.plan.context !== null) this.holdContext();
    this.startMatches(node);
    if (this.ledger !== null) this.ledger.settleElement(node, openNode, threads, requested);
    else if (parent.mixed !== null && openNode.firstMatch === this.matchCount && !this.isEntered(parent.mixed))
      this.differences.report(this.differences.unknown(node), parent.mixed);
    const sole = node.isEmpty || this.makeHelper === null ? null : this.soleObject(openNode);
    if (sole !== null) {
      this.helper = this.direct ??= this.makeHelper!();
      this.lent = this.helper.adopt(sole);
      this.helper.visit();
    } else if (node.attributeCount > 0) this.readAttributes(node.attributeCount, openNode);
  }

  /** The current element's object, if a helper can fill it: no other path or listener needs the element's content. */
  private soleObject({ firstMatch, holder }: OpenNode): Match | null {
    if (this.matchCount !== firstMatch + 1 || this.listeners.length > 0 || this.ledger !== null) return null;
    const match = this.matches[firstMatch];
    if (match.data === null || match.outcome.serial !== 0 || this.plan.options.nested === true) return null;
    const { branches, owners, outerOwners, first, count } = this.threads;
    for (let thread = first; thread < count; thread++) {
      const isOwn = (owners[thread] === match || owners[thread] === holder) && outerOwners[thread] === null;
      if (!isOwn && branches[thread].goesOn) return null;
    }
    return isDetachable(match.shape, this.plan) ? match : null;
  }

  /** Goes on with the object that the helper has filled, at its end tag. */
  private takeBack(): void {
    this.values.takeOver(this.matches[this.matchCount - 1], this.lent!);
    this.helper = null;
  }

  /** Whether a step of one of the outcome's paths has led to the current element. */
  private isEntered(outcome: Outcome): boolean {
    const { owners, first, count } = this.threads;
    return (
      owners.slice(first, count).some((owner) => owner.outcome === outcome) ||
      this.listeners.some(({ match }) => match.outcome === outcome)
    );
  }

  /** Gives a child to the `otherElements` of each shape that does not enter it. */
  private startOthers(node: Slot, parent: OpenNode, openNode: OpenNode): void {
    const { branches, owners, first, count } = this.threads;
    for (let thread = first; thread < count; thread++)
      if (!branches[thread].isDeep) this.noteEntered(owners[thread], this.values.level - 1);
    const { firstMatch, serial } = openNode;
    this.forOthers("otherElements", parent, firstMatch, serial, (field, owner) =>
      this.startField(field, owner, node, serial),
    );
  }

  /**
   * Notes that a field has entered the current node. That counts for its own shape, and for those that hold that one at
   * the path ".".
   */
  private noteEntered(owner: Match, level: number): void {
    for (let at: PendingValue | null = owner; at instanceof Match && at.level === level; at = at.owner)
      at.lastEntered = this.serial;
  }

  private readAttributes(count: number, openNode: OpenNode): void {
    const { threads, values } = this;
    const { branches, owners, first, count: end } = threads;
    for (let index = 0; index < count; index++) {
      const slot = this.walk.cursor.attributes[index];
      const serial = ++this.serial;
      let isOpen = false;
      for (let thread = first; thread < end; thread++) {
        const { attributes } = branches[thread];
        const owner = owners[thread];
        const candidates = attributes === null ? NO_STEPS : attributes.candidates(slot.name.localName);
        let isNamed = false;
        for (let at = 0; at < candidates.length; at++) {
          const { test, value: branch } = candidates[at];
          if (!passesAttribute(test, slot)) continue;
          isNamed = true;
          if (openNode.wantsOthers) this.noteEntered(owner, values.level);
          const outer = threads.outerOwners[thread];
          const field = outer === null ? onlyText(branch) : null;
          if (field !== null && this.putAttribute(field, owner, slot)) continue;
          if (!isOpen) threads.open();
          isOpen = true;
          threads.add(branch, owner, null, outer);
        }
        if (!isNamed) notePassedOver(branches[thread], slot, owner, this.differences);
      }
      if (isOpen) this.readLeaf(slot, serial, null, slot.offset);
      if (openNode.wantsOthers && slot.name.role !== Role.Declaration) this.addOtherAttribute(slot, serial, openNode);
      this.ledger?.settleAttribute(slot, openNode);
    }
    this.differences.forgetDeciding();
  }

  private addOtherAttribute(slot: Slot, serial: number, openNode: OpenNode): void {
    const { values } = this;
    this.forOthers("otherAttributes", openNode, this.matchCount, serial, (field, owner) =>
      values.put(field, owner, values.claim(field, owner, serial), otherAttribute(slot, this.walk)),
    );
  }

  /** Reads an attribute or a run of text, for which the threads have opened a level. */
  private readLeaf(leaf: Slot, serial: number, mark: object | null, offset: number): void {
    this.pushNode(leaf, serial, mark, offset);
    if (this.plan.context !== null) this.holdContext();
    this.startMatches(leaf);
    this.closeNode();
  }

  private addText(node: Slot, openNode: OpenNode): void {
    const { run, walk } = this;
    if (openNode.textMatch !== null) openNode.text = joined(openNode.text, node.value);
    if (openNode.hasTextStep) {
      if (run.text === "") [run.mark, run.offset] = [markOf(walk.cursor), node.offset];
      run.text = joined(run.text, node.value);
    } else {
      if (openNode.depth === 0 && !this.wantsText && isRealText(node)) this.noteRootText(node);
      this.ledger?.settleText(node, openNode, null);
    }
    const length = Math.max(openNode.text.length, run.text.length);
    if (length > walk.family.longestValue) checkLength(walk, length);
  }

  private endRun(): void {
    const { run } = this;
    run.node.reset(NodeKind.Text, NO_NAME, 0);
    run.node.setValue(run.text);
    run.text = "";
    this.threads.openText(run);
    this.readLeaf(run.node, ++this.serial, run.mark, run.offset);
    this.ledger?.settleText(run.node, this.values.openNode, run);
  }

  protected listen(match: Match, kind: WholeKind): void {
    const collector = wholeCollector(kind, this.walk, this.plan, () => this.entersEntities);
    this.listeners.push({ collector, match, kind, depth: this.values.openNode.depth });
  }

  private tellListeners(): void {
    const { listeners, values } = this;
    // The inner listeners end first, so those that go on are at the start of the list.
    let going = listeners.length;
    for (let index = going - 1; index >= 0; index--) if (listeners[index].collector.visit()) going = index;
    if (going === listeners.length) return;
    for (const { match, collector } of listeners.splice(going)) {
      let value: unknown = null;
      try {
        value = collector.result();
      } catch (error) {
        match.outcome.failure ??= error as Error;
      }
      values.deliver(match, value);
    }
  }
}

const NO_STEPS: readonly never[] = [];
