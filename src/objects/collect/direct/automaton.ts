import { entryOf } from "../../../core/maps.js";
import type { Name } from "../../../core/names.js";
import { NodeKind } from "../../../core/node-type.js";
import type { Slot } from "../../../core/slot.js";
import { intern } from "../../../core/strings.js";
import type { Branch, Filters } from "../../../stream-paths/branch.js";
import { NameIndex, passesAttribute } from "../../../stream-paths/names.js";
import { isDirect } from "../../compile/direct.js";
import { type End, type Field, Is, type Shape } from "../../compile/model.js";
import { caseByName } from "../choose.js";
import type { Wrapper } from "../match.js";

/**
 * A state of the automaton that reads a direct shape: a branch of its paths, with tables that say where each name
 * leads.
 */
export class PathState {
  readonly field: Field | null;
  readonly children: TransitionTable | null;
  readonly attributes: TransitionTable | null;
  /** The field whose path ends in `text()` here. */
  readonly text: Field | null;

  constructor(readonly branch: Branch<End>) {
    const { ends, children, attributes, text } = branch;
    this.field = ends.at(0)?.field ?? null;
    this.children = children && new TransitionTable(children);
    this.attributes = attributes && new TransitionTable(attributes);
    this.text = text?.ends[0].field ?? null;
  }
}

const statesAfterTests = new WeakMap<Branch<End>, PathState>();

/** Where one name of a child or an attribute leads, with all that can be worked out from that name alone. */
export class Transition {
  readonly field: Field | null;
  /** For an element: what `unwrap` would make of the field's kind, if that is a shape and the name alone decides. */
  readonly shape: Shape | null;
  readonly wrappers: Wrapper | null = null;
  /** For an element with text alone: the field that converts it, which is `field` or the one that `shape` has at `"."`. */
  readonly leaf: Field | null;
  /** The tests that follow the step. A tag that passes one takes the transition that `after` gives. */
  readonly filters: Filters<End> | null;
  private passed: Map<Branch<End>, Transition> | null = null;

  constructor(
    readonly name: Name,
    readonly namespaceURI: string,
    readonly state: PathState | null,
    /** The next older transition in the same bucket. */
    readonly next: Transition | null,
  ) {
    const field = (this.field = state?.field ?? null);
    this.filters = state?.branch.filters ?? null;
    let kind = field?.kind;
    const chosen = kind?.is === Is.Choice && kind.by === null ? caseByName(kind, this) : undefined;
    if (chosen !== undefined) [kind, this.wrappers] = [chosen.kind, { step: chosen.key, next: null }];
    while (kind?.is === Is.Named && kind.test.matches(this)) kind = kind.inner;
    this.shape = kind?.is === Is.Shape ? kind : null;
    const leaf = this.shape === null ? field : onlyNeed(this.shape);
    this.leaf = leaf?.conversion && chosen === undefined && field?.count !== "exists" ? leaf : null;
  }

  after(branch: Branch<End>): Transition {
    return this.passed?.get(branch) ?? this.addAfter(branch);
  }

  private addAfter(branch: Branch<End>): Transition {
    const state = entryOf(statesAfterTests, branch, () => new PathState(branch));
    const transition = new Transition(this.name, this.namespaceURI, state, null);
    (this.passed ??= new Map()).set(branch, transition);
    return transition;
  }
}

/** The shape's field at `"."`, if it has no other field that must match. */
function onlyNeed(shape: Shape): Field | null {
  const { role, required, root } = shape;
  const field = root.ends.at(0)?.field;
  return role === "object" && required === 1 && field?.count === "one" && isDirect(shape) ? field : null;
}

/** A bucket starts afresh when it would hold more, so no document can make a look-up long. */
const LONGEST_BUCKET = 8;

/** The transitions from one state, for the children of an element or for its attributes. */
export class TransitionTable {
  private readonly states = new NameIndex<PathState>();
  /** The transitions taken so far, by the hash of their names. Documents repeat themselves, so most look-ups end here. */
  private readonly buckets: (Transition | null)[];

  constructor({ entries }: NameIndex<Branch<End>>) {
    for (const { test, value } of entries.values()) this.states.add(test, () => new PathState(value));
    this.buckets = Array.from({ length: 2 ** Math.ceil(Math.log2(entries.size + 8)) }, () => null);
  }

  follow(node: Slot): Transition {
    const { name, namespaceURI } = node;
    const index = name.hash & (this.buckets.length - 1);
    let length = 0;
    for (let transition = this.buckets[index]; transition !== null; transition = transition.next, length++)
      if (transition.name === name && transition.namespaceURI === namespaceURI) return transition;
    if (length === LONGEST_BUCKET) this.buckets[index] = null;
    return this.lookUp(node, index);
  }

  private lookUp(node: Slot, index: number): Transition {
    const { name, namespaceURI, kind } = node;
    let state = null;
    for (const { test, value } of this.states.candidates(name.localName)) {
      if (kind === NodeKind.Element ? test.passesNamespace(node) : passesAttribute(test, node)) state = value;
    }
    // The namespace is copied: one from another parser may be a slice of the document, which the shape outlives.
    return (this.buckets[index] = new Transition(name, intern(namespaceURI), state, this.buckets[index]));
  }
}

/** The state for the shape's own element. It is made on the shape's first use. */
export function startStateOf(shape: Shape): PathState {
  return (shape.startState ??= new PathState(shape.root)) as PathState;
}
