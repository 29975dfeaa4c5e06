import { markOf } from "../../../core/cursor.js";
import { NO_NAME } from "../../../core/names.js";
import { NodeKind } from "../../../core/node-type.js";
import { Slot } from "../../../core/slot.js";
import { Threads } from "../../../stream-paths/threads.js";
import type { Walk } from "../../../reader/walk/walk.js";
import { type End, type Field, Is, type Kind, type WholeKind } from "../../compile/model.js";
import type { Plan } from "../../compile/plan.js";
import { probeFor } from "../../compile/root-probe.js";
import type { Differences } from "../differences.js";
import type { OpenNode, Listener } from "./open-node.js";
import { Ledger } from "./ledger.js";
import { type Complaint, Match, notesOf, Outcome } from "../match.js";
import { isRoot, noteForeign, noteInRoot, notePassedOver } from "../near-names.js";
import { unwrap, wholeLeaf } from "../rules.js";
import { UNWANTED, Values } from "./values.js";

/** The serial of an outcome that is neither a record nor context. */
const NOT_A_VALUE = -1;
const NO_OUTCOME = new Outcome(NOT_A_VALUE);

/**
 * The base of the general collector: opens and closes one node at a time, and starts a match for each path that ends on
 * it.
 */
export abstract class MatchStarter {
  protected readonly threads = new Threads<End, Match>({
    passOver: (branch, owner) => notePassedOver(branch, this.walk.owner, owner, this.differences),
    test: (owner) => void (owner.hasTakenChild = 1),
    decideBy: (attributes) => this.differences.decideBy(attributes),
  });
  protected readonly listeners: Listener[] = [];
  /** Null without `onUnknown`. */
  protected readonly ledger: Ledger | null;
  protected readonly values: Values;
  protected serial = 0;
  /** The matches that wait for the end of their node. */
  protected readonly matches: Match[] = [];
  protected matchCount = 0;

  constructor(
    protected readonly walk: Walk,
    protected readonly plan: Plan,
    protected readonly differences: Differences,
  ) {
    this.ledger = differences.isAuditing ? new Ledger(differences, this.listeners, plan.context !== null) : null;
    this.values = new Values(differences, this.ledger);
  }

  /** Starts a listener, which makes the match's value from everything below the current element. */
  protected abstract listen(match: Match, kind: WholeKind): void;

  /** Pushes an `OpenNode` for the level that the threads have just opened. A leaf without a `mark` is an attribute. */
  protected pushNode(leaf: Slot | null, serial: number, mark: object | null, offset: number): OpenNode {
    const parent = this.values.openNode;
    const openNode = this.values.push();
    openNode.depth = parent.depth;
    openNode.record = parent.record;
    openNode.leaf = leaf;
    openNode.serial = serial;
    openNode.mark = mark;
    openNode.offset = offset;
    openNode.firstMatch = this.matchCount;
    openNode.textMatch = openNode.holder = openNode.context = openNode.mixed = null;
    openNode.text = "";
    openNode.hasTextStep = openNode.wantsOthers = false;
    return openNode;
  }

  /** Starts the context paths at the innermost open node. */
  protected holdContext(isDocument = false): void {
    const { values, threads } = this;
    const { relative, absolute } = this.plan.context!;
    const holder = (values.openNode.holder = new Match(null, null, 0, NO_OUTCOME));
    holder.level = values.level;
    if (relative.isUsed) threads.add(relative, holder);
    if (isDocument) threads.add(absolute, holder);
  }

  /** Starts the matches of the innermost open node. A shape among them adds a thread, so the count may grow on the way. */
  protected startMatches(node: Slot, from = this.threads.first): void {
    const { threads } = this;
    const { openNode } = this.values;
    for (let thread = from; thread < threads.count; thread++) {
      const { ends, text } = threads.branches[thread];
      if (text !== null) openNode.hasTextStep = true;
      for (let index = 0; index < ends.length; index++) {
        const end = ends[index];
        const outer = threads.outerOwners[thread];
        this.startEnd(end, threads.owners[thread], node, openNode);
        // The owners go from the inside outwards, and an outer one has seen all that an inner one has. So stop at the
        // first that has its answer.
        for (let at = outer; at !== null && !this.values.isAnswered(end.field, at.owner); at = at.next)
          this.startEnd(end, at.owner, node, openNode);
      }
    }
  }

  private startEnd({ field, gives }: End, owner: Match, node: Slot, openNode: OpenNode): void {
    if (gives === "node") return this.startField(field, owner, node, openNode.serial);
    const name = new Slot();
    name.reset(NodeKind.Text, NO_NAME, 0);
    name.setValue(gives === "name" ? node.name.qualified : node.name.localName);
    // A name is no node of its own. It borrows its node's place, and the negative of its serial.
    const location = openNode.mark === null && openNode.leaf !== null ? markOf(this.walk.cursor) : openNode.mark;
    this.threads.open();
    this.pushNode(name, -openNode.serial, location, openNode.offset);
    const from = this.threads.count;
    this.startField(field, owner, name, -openNode.serial);
    this.startMatches(name, from);
    this.closeNode();
  }

  protected startField(field: Field, owner: Match, node: Slot, serial: number): void {
    const { values } = this;
    let match: Match;
    if (field.isSource) {
      const outcome = values.claimContext(field, owner, serial);
      if (outcome === null) return;
      match = new Match(field, null, 0, outcome);
    } else {
      const index = values.claim(field, owner, serial, node);
      if (index === UNWANTED) return;
      if (node.attributeCount > 0) noteForeign(field, node, owner);
      match = new Match(field, owner, index, owner.outcome);
    }
    this.start(match, field.kind, node);
  }

  /** Starts to read the innermost open node by the kind `given`. */
  protected start(match: Match, given: Kind, node: Slot): void {
    const { values } = this;
    const { openNode } = values;
    const verdict = unwrap(match, given, node, this.walk, this.differences);
    if (verdict !== true) {
      if (verdict !== false) values.refuse(match.field, match.owner, match.outcome, verdict);
      return values.deliver(match, null);
    }
    const kind = match.kind!;
    if (kind.is === Is.Whole)
      return openNode.leaf === null
        ? this.listen(match, kind.name)
        : values.deliver(match, wholeLeaf(kind.name, node), node.value);
    this.matches[this.matchCount++] = match;
    if (kind.is === Is.Shape) {
      values.startObject(match, node);
      if (kind.isMixed) openNode.mixed = match.outcome;
      if (kind.otherElements.length + kind.otherAttributes.length > 0) openNode.wantsOthers = true;
      this.threads.add(kind.root, match);
      if (match.depth === 0 && match.outcome.serial === 0) this.startProbe(match, node);
      return;
    }
    if (openNode.leaf !== null) openNode.text = node.value;
    openNode.textMatch = match;
  }

  /** On a root: follows the rest of the paths that start with the root's own name, to see whether they would match. */
  private startProbe(match: Match, root: Slot): void {
    if (!this.plan.rootNames.has(root.name.folded) || !isRoot(0, this.walk.cursor)) return;
    const probe = probeFor(match.shape, root.name);
    if (probe !== null)
      this.start(new Match(null, null, 0, (notesOf(match).probe = new Outcome(NOT_A_VALUE))), probe, root);
  }

  /** Tells each object of the root element about text that none of its fields takes. */
  protected noteRootText(node: Slot): void {
    for (const match of this.matches.slice(this.values.openNode.firstMatch, this.matchCount))
      if (match.data !== null) noteInRoot(node, match, this.differences);
  }

  /**
   * Calls `take` for each `otherElements` or `otherAttributes` field of the shapes on `openNode`, unless another field
   * of that shape has entered the node numbered `serial`.
   */
  protected forOthers(
    count: "otherElements" | "otherAttributes",
    openNode: OpenNode,
    end: number,
    serial: number,
    take: (field: Field, owner: Match) => void,
  ): void {
    for (let at = openNode.firstMatch; at < end; at++) {
      const match = this.matches[at];
      if (match.data === null || match.lastEntered === serial) continue;
      for (const field of match.shape[count]) take(field, match);
    }
  }

  /** Completes the matches of the innermost open node, and closes it. */
  protected closeNode(): void {
    const { values, matches } = this;
    const { firstMatch } = values.openNode;
    // Backwards, so that a nested object is complete before the one that holds it. A record may use the context that
    // ends with it, so that comes first.
    if (this.plan.context !== null) {
      for (let at = this.matchCount - 1; at >= firstMatch; at--)
        if (matches[at].outcome.serial > 0) this.complete(matches[at]);
    }
    for (let at = this.matchCount - 1; at >= firstMatch; at--)
      if (matches[at].outcome.serial <= 0) this.complete(matches[at]);
    this.matchCount = firstMatch;
    values.pop();
    this.threads.close();
  }

  private complete(match: Match): void {
    const { values } = this;
    const kind = match.kind!;
    if (kind.is !== Is.Text) return values.completeObject(match);
    const { text } = values.openNode;
    let value: unknown;
    try {
      value = kind.conversion.parse(text, this.walk);
    } catch (cause) {
      const bad = { cause, text, type: kind.conversion.type };
      return values.deliver(
        match,
        this.differences.recover(match.field, match.owner, match.outcome, bad, () => values.site()),
        text,
        true,
      );
    }
    values.deliver(match, value, text);
  }

  /** Fails the matches that want the text of `parent`, since that has turned out to hold a child. */
  protected refuseChild(complaint: Complaint, parent: OpenNode): void {
    for (const { kind, field, owner, outcome } of this.matches.slice(parent.firstMatch, this.matchCount)) {
      if (kind!.is === Is.Text) this.values.refuse(field, owner, outcome, complaint);
    }
  }
}
