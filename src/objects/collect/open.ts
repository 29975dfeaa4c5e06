import { Kind as NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { NameIndex } from "../../paths/names.js";
import { type Field, Is, type Kind, type Shape } from "../compile/model.js";
import type { Data } from "../compile/template.js";
import type { Making, Wrapper } from "./match.js";
import { type Route, routeOf } from "./route.js";
import { noteNearMiss } from "./rules.js";

const NONE: readonly Field[] = [];

/**
 * On the fast path: a value that is being made, or an element that a path passes through. Each level has one, used again
 * and again.
 */
export class Open implements Making {
  field: Field | null = null;
  owner: Open | null = null;
  /** Null where a path only passes through, and where the value is null. */
  kind: Kind | null = null;
  wrappers: Wrapper | null = null;
  nearMisses: Making["nearMisses"] = null;

  /** The steps that go on from here, and the object whose paths they are. */
  route: Route | null = null;
  object: Open = this;
  /** The last of them that was taken. */
  last: Route | null = null;
  data: Data = {};
  /** By field: `serial`, once it has matched. */
  readonly stamps: number[] = [];
  serial = 0;
  /** How many of its fields must yet match. It stays above 0 if its end has work to do in any case. */
  lacking = 0;

  /** The depth of its element, or -1 for an attribute or a run of text. */
  depth = -1;
  /** Where it stands, in the form that `Cursor.locateMark` takes. */
  mark: object | null = null;
  offset = 0;
  next: Open | null = null;

  constructor(readonly parent: Open | null) {}

  startObject(shape: Shape): Route {
    this.data = shape.template.copy();
    this.object = this;
    this.nearMisses = null;
    this.serial++;
    this.lacking = shape.required + (shape.needsFinishing === true ? 1 : 0);
    while (this.stamps.length < shape.fields.length) this.stamps.push(0);
    return (this.route = routeOf(shape));
  }

  put(field: Field, value: unknown): void {
    const { data, stamps, serial } = this;
    const { count, key, index } = field;
    if (count === "one") {
      data[key] = value;
      this.lacking--;
    } else if (count === "optional") data[key] = value === null ? field.fallback : value;
    else if (stamps[index] !== serial) data[key] = [value];
    else if ((data[key] as unknown[]).push(value) === 2) this.lacking++;
    stamps[index] = serial;
  }

  /** Its fields of this count, if it is an object. */
  others(count: Field["count"]): readonly Field[] {
    const { kind } = this;
    return kind?.is === Is.Shape && kind.others.length > 0
      ? kind.others.filter((field) => field.count === count)
      : NONE;
  }

  /** The route that a child or an attribute of its element takes, if any. */
  follow(routes: NameIndex<Route>, node: Slot): Route | null {
    const { last } = this;
    const guess = last === null ? this.route!.first : last.next;
    const isGuessed =
      guess !== null &&
      guess.localName === node.name.localName &&
      guess.isAttribute === (node.kind !== NodeKind.Element) &&
      guess.passes(node) === true;
    return isGuessed ? (this.last = guess) : this.lookUp(routes, node);
  }

  private lookUp(routes: NameIndex<Route>, node: Slot): Route | null {
    const candidates = routes.candidates(node.name.localName);
    let found = null;
    for (const { value: route } of candidates) {
      if (route.passes(node)) found = route;
      else noteNearMiss(route, node, this.object);
    }
    // A guess would hide the near miss of a rival.
    if (found === null || candidates.length > 1) return found;
    if (this.last === null) this.route!.first = found;
    else this.last.next = found;
    return (this.last = found);
  }
}
