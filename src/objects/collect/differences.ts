import { isAllSpace, trimSpace } from "../../core/chars.js";
import type { Cursor } from "../../core/cursor.js";
import { XmlError, type XmlLocation } from "../../core/errors.js";
import { Role, XML_NAMESPACE, XSI_NAMESPACE } from "../../core/names.js";
import { isTextual, NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { inNamespace, printable, quote } from "../../core/strings.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Field, Shape } from "../compile/model.js";
import type { Data } from "../compile/template.js";
import type { ObjectOptions } from "../types.js";
import { Absent, type PendingValue, notesOf, type Outcome, type Site } from "./match.js";
import { type BadValue, notConverted } from "./messages.js";
import { mismatchOf } from "./near-names.js";
import { ElementPath } from "./element-path.js";

/** An element, attribute or text that no field takes. */
export interface Unknown extends Site {
  readonly what: string;
}

/** Whether the node is character data other than white space. */
export function isRealText({ kind, isPartial, value }: Slot): boolean {
  return kind === NodeKind.Text || (kind === NodeKind.CDATA && (isPartial || !isAllSpace(value)));
}

const TO_PASS =
  "Add a field for it, or give the option `onUnknown` a function, which hears of it and lets the read go on.";

/** Applies the options `onUnknown` and `onBadValue`. All the collectors of one call share it. */
export class Differences {
  readonly cursor: Cursor;
  /** Whether every node that no field takes is to be reported. */
  readonly isAuditing: boolean;
  /** The trail that hears of every start tag, so that paths have positions. Null unless one of the two options is set. */
  readonly keptTrail: ElementPath | null;
  /** The attributes of the current start tag that have decided a case or a test. */
  private readonly deciding: NameTest[] = [];

  constructor(
    walk: Walk,
    private readonly options: ObjectOptions,
  ) {
    this.cursor = walk.cursor;
    this.isAuditing = options.onUnknown !== undefined;
    this.keptTrail = this.isAuditing || options.onBadValue !== undefined ? new ElementPath(this.cursor) : null;
  }

  get trail(): ElementPath {
    return this.keptTrail ?? new ElementPath(this.cursor);
  }

  /** The place and path of the element at `depth`, or of `leaf`, which is its attribute or text. */
  siteOf(location: XmlLocation, depth: number, leaf: Slot | null = null): Site {
    const step = leaf === null ? "" : leaf.kind === NodeKind.Attribute ? `/@${leaf.name.qualified}` : "/text()";
    return { location, path: this.trail.pathOf(depth) + step };
  }

  /** Describes the cursor's element or text, or one of its attributes. */
  unknown(node: Slot, site = this.siteHere(node)): Unknown {
    const { kind, name, namespaceURI } = node;
    if (isTextual(kind)) return { ...site, what: `the text ${quote(trimSpace(node.value).slice(0, 200))}` };
    const what = `the ${kind === NodeKind.Element ? "element" : "attribute"} ${quote(name.qualified)}`;
    return { ...site, what: namespaceURI === "" ? what : `${what} ${inNamespace(namespaceURI)}` };
  }

  private siteHere(node: Slot): Site {
    const { cursor } = this;
    const depth = cursor.node.depth - (isTextual(node.kind) ? 1 : 0);
    return this.siteOf(cursor.locate(node, false), depth, node.kind === NodeKind.Element ? null : node);
  }

  /** Passes an unknown node to `onUnknown`. If that option is `"throw"`, the error becomes the outcome's failure. */
  report({ what, path, location }: Unknown, outcome: Outcome): void {
    if (outcome.failure !== null) return;
    const { onUnknown } = this.options;
    const details = { ...location, advice: typeof onUnknown === "function" ? "" : TO_PASS };
    const reason = `No field takes ${what}, at ${printable(path.length > 200 ? `…${path.slice(-200)}` : path)}`;
    const error = Object.assign(new XmlError("UNKNOWN_CONTENT", reason, details), { path });
    if (typeof onUnknown !== "function") outcome.failure = error;
    else call(onUnknown, error, outcome);
  }

  /** Notes that these attributes of the current start tag have picked a case or passed a test, so they are not unknown. */
  decideBy(tests: readonly NameTest[]): void {
    if (this.isAuditing) for (const test of tests) this.deciding.push(test);
  }

  /** Clears what `decideBy` has noted, after the last attribute of a start tag. */
  forgetDeciding(): void {
    if (this.deciding.length > 0) this.deciding.length = 0;
  }

  /** Whether an attribute need not be taken by a field. */
  isExcused(attribute: Slot): boolean {
    const { name, namespaceURI } = attribute;
    if (name.role === Role.Declaration || namespaceURI === XML_NAMESPACE || namespaceURI === XSI_NAMESPACE) return true;
    return this.deciding.some((test) => test.matches(attribute));
  }

  /** What takes the place of a value that does not convert: a stand-in, an `Absent`, or null once the outcome has failed. */
  recover(field: Field | null, owner: PendingValue | null, outcome: Outcome, bad: BadValue, site: () => Site): unknown {
    if (outcome.failure !== null) return null;
    const error = notConverted(field, owner, bad, site());
    const { onBadValue } = this.options;
    if (onBadValue === undefined) outcome.failure = error;
    const standIn =
      onBadValue === undefined ? null : call(onBadValue, error as Parameters<typeof onBadValue>[0], outcome);
    return standIn === undefined ? new Absent(error) : standIn;
  }

  /**
   * Applies the wrappers that `unwrap` has noted: transforms, and the `{ kind, value }` of choices. A stand-in from
   * `onBadValue` skips the transforms up to the next choice. `text` is what the value was made from.
   */
  wrap(
    pending: PendingValue,
    given: unknown,
    isStandIn: boolean,
    text: string,
    outcome: Outcome,
    place: { site(): Site },
  ): unknown {
    let value = given;
    let isFinal = isStandIn;
    for (
      let at = pending.wrappers;
      at !== null && outcome.failure === null && !(value instanceof Absent);
      at = at.next
    ) {
      const { step } = at;
      if (typeof step === "string") {
        value = { kind: step, value };
        isFinal = false;
      } else if (!isFinal) {
        try {
          value = step(value);
        } catch (cause) {
          value = this.recover(pending.field, pending.owner, outcome, { cause, text }, () => place.site());
          isFinal = true;
        }
      }
    }
    return value;
  }

  /** Removes the `Absent` items from an object's lists. Call it before the object's fields are completed. */
  closeGaps({ notes, kind }: PendingValue, data: Data): void {
    for (const { count, key } of notes!.hasGaps ? (kind as Shape).fields : []) {
      const list = data[key];
      if ((count === "many" || count === "keyed") && Array.isArray(list))
        data[key] = list.filter((item) => !(item instanceof Absent));
    }
  }

  /**
   * The last check of an object that has notes: fails the outcome if the shape has missed its element altogether.
   * Returns an `Absent` if the object is to be left out.
   */
  judge(pending: PendingValue, outcome: Outcome, place: { site(): Site }): Absent | null {
    const { failure } = outcome;
    // "None of the children is known" says more than "the first child is unknown", so it replaces that error.
    const isOpen = failure === null || (failure instanceof XmlError && failure.code === "UNKNOWN_CONTENT");
    if (isOpen && typeof this.options.onUnknown !== "function")
      outcome.failure = mismatchOf(pending, () => place.site()) ?? failure;
    return pending.notes!.absent;
  }
}

/**
 * Calls a user's hook. What it throws is kept until the end of the record, as bad data is, and then reaches the caller
 * unchanged.
 */
function call<Given>(hook: (error: Given) => unknown, error: Given, outcome: Outcome): unknown {
  try {
    return hook(error);
  } catch (thrown) {
    outcome.failure = (thrown ?? error) as Error;
    return null;
  }
}

/** The value to store in a field in place of an absent one. A required field makes its object absent in turn. */
export function inPlaceOf(absent: Absent, { count }: Field, owner: PendingValue): Absent | null {
  if (count === "one") notesOf(owner).absent ??= absent;
  else if (count !== "optional") notesOf(owner).hasGaps = true;
  return count === "one" || count === "optional" ? null : absent;
}
