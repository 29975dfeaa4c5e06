import type { Name } from "../../core/names.js";
import { Kind as NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { Branch } from "../../paths/branch.js";
import { NameIndex } from "../../paths/names.js";
import { type End, type Field, Is, type Shape } from "../compile/model.js";
import { caseByName } from "./choose.js";
import type { Making, Wrapper } from "./match.js";
import { noteNearMiss } from "./rules.js";

/** A branch of a direct shape. */
export class Route {
  readonly field: Field | null;
  readonly children: Fork | null;
  readonly attributes: Fork | null;
  /** The field of its `text()`. */
  readonly text: Field | null;

  constructor({ ends, children, attributes, text }: Branch<End>) {
    this.field = ends.at(0)?.field ?? null;
    this.children = children && new Fork(children);
    this.attributes = attributes && new Fork(attributes);
    this.text = text?.ends[0].field ?? null;
  }
}

/** All that follows from the name of a child or an attribute. */
export class Turn {
  readonly field: Field | null;
  /** For an element: what `unwrap` would make of the field's kind, if that is a shape and the name alone decides. */
  readonly shape: Shape | null;
  readonly wrappers: Wrapper | null = null;

  constructor(
    readonly name: Name,
    readonly namespaceURI: string,
    readonly route: Route | null,
  ) {
    this.field = route?.field ?? null;
    let kind = this.field?.kind;
    const chosen = kind?.is === Is.Choice && kind.by === null ? caseByName(kind, this) : undefined;
    if (chosen !== undefined) [kind, this.wrappers] = [chosen.kind, { step: chosen.key, next: null }];
    while (kind?.is === Is.Named && kind.test.matches(this)) kind = kind.inner;
    this.shape = kind?.is === Is.Shape ? kind : null;
  }
}

const MOST_RECENT = 256;

/** The routes to the children of an element, or to its attributes. */
export class Fork {
  private readonly routes = new NameIndex<Route>();
  /** By the hash of a name. Documents repeat themselves, so most look-ups end here. */
  private readonly recent: (Turn | null)[];

  constructor({ entries }: NameIndex<Branch<End>>) {
    for (const { test, value } of entries.values()) this.routes.add(test, () => new Route(value));
    const room = Math.min(MOST_RECENT, 2 ** Math.ceil(Math.log2(4 * entries.size + 4)));
    this.recent = Array.from({ length: room }, () => null);
  }

  /** `owner` is the object whose paths these are. */
  follow(node: Slot, owner: Making): Turn {
    const { recent } = this;
    const turn = recent[node.name.hash & (recent.length - 1)];
    return turn !== null && turn.name === node.name && turn.namespaceURI === node.namespaceURI
      ? turn
      : this.lookUp(node, owner);
  }

  private lookUp(node: Slot, owner: Making): Turn {
    const { name, namespaceURI, kind } = node;
    let route = null;
    let isNearMiss = false;
    for (const { test, value } of this.routes.candidates(name.localName)) {
      if (kind === NodeKind.Element ? test.passesNamespace(node) : test.passesAttribute(node)) route = value;
      else if (noteNearMiss(test, node, owner)) isNearMiss = true;
    }
    const turn = new Turn(name, namespaceURI, route);
    // Each object must hear of its own near misses.
    if (!isNearMiss) this.recent[name.hash & (this.recent.length - 1)] = turn;
    return turn;
  }
}

/** Made when the shape is first read by. */
export function routeOf(shape: Shape): Route {
  return (shape.route ??= new Route(shape.root)) as Route;
}
