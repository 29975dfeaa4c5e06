import type { Bindings } from "../../core/bindings.js";
import { XmlError, type XmlErrorCode } from "../../core/errors.js";
import { printable, quote } from "../../core/strings.js";
import type { Label } from "./labels.js";
import type { Route } from "./route.js";
import type { RouteStep } from "./steps.js";
import type { Opening, Text } from "./output-queue.js";
import type { Formatter } from "./texts.js";

/**
 * The text of an attribute or an element. `formatter` is the type that made the text, if another spelling of the same
 * value would do as well.
 */
export interface DraftText {
  text: Text;
  formatter: Formatter | null;
}

export interface Attribute extends DraftText {
  label: Label;
}

/** A value on its way along a route. */
export class RoutedValue {
  /** The iterator of a list that is written item by item, once it has been asked for. */
  iterator: Iterator<unknown> | AsyncIterator<unknown> | null = null;
  /** What an async iterator has answered, until that is written. */
  answer: IteratorResult<unknown> | null = null;
  isAsync = false;

  constructor(
    readonly route: Route,
    /** How many of the route's steps have been taken. */
    readonly at: number,
    readonly value: unknown,
    /**
     * The key that holds the value, and its index if that key holds a list. For a value that is itself a list, the
     * index of the next item.
     */
    readonly key: string,
    public index: number,
    /** For a part of an array: the index at which it ends. */
    readonly end = Infinity,
  ) {}
}

/**
 * An element, an attribute or a run of text that is being put together. Several fields may write to it. Its children are
 * only sketched, and are put together when their turn comes, so nothing recurses over the depth of a value.
 */
export class Draft {
  label: Label | null = null;
  /** The step that the node is made for, whose tests it must pass. */
  step: RouteStep | null = null;
  /** The values of further fields, after the one that the draft was made for. */
  others: RoutedValue[] | null = null;
  /** The key that is being written, for a message. */
  key = "";

  readonly attributes: Attribute[] = [];
  /** The attributes by the keys of their labels. It is made once one of them might be given twice. */
  attributesByKey: Map<string, Attribute> | null = null;
  content: DraftText | null = null;
  /** The children. A `RoutedValue` here stands for the children that no other field writes to, whose drafts are made later. */
  readonly children: (Draft | RoutedValue)[] = [];
  /** The children that several fields may write to, by the key of their step. */
  childrenByStep: Map<string, Draft[]> | null = null;
  /**
   * The values that are null. If one of them ends on an element that other fields need, that element becomes nil.
   */
  absent: RoutedValue[] | null = null;
  /** The lists of left-over elements that must wait for the other fields. */
  putOff: RoutedValue[] | null = null;
  /** Whether more than one shape writes to this node. */
  isShared = false;
  isNil = false;
  isCData = false;
  /** The `xsi:` attributes that a plain object holds for this element, and those for its children by their keys. */
  xsi: Map<string, unknown> | null = null;
  xsiBelow: Map<string, Map<string, unknown>> | null = null;
  /**
   * Whether a field that reads an empty element as null has the value null. The element must then be nil if it gets
   * content.
   */
  isNilUnlessEmpty = false;
  /** Whether the element gets an end tag even without content. */
  isFull = false;
  opening: Opening | null = null;
  /**
   * For an element of an `XmlTree`: the nearest ancestor that is not part of the tree, and the namespaces that were in
   * scope where it was read.
   */
  tree: { readonly owner: Draft | null; readonly scope: Pick<Bindings, "get"> | undefined } | null = null;

  /** The index of the child that is written next. */
  next = 0;
  /** The index of the start tag in the queue, or -1. */
  position = -1;
  endsInText = false;
  readonly depth: number;
  /** The value of the outermost element. */
  readonly whole: unknown;
  /**
   * An ancestor to compare the value with. A cycle leads back to that ancestor sooner or later, as in Brent's
   * algorithm.
   */
  readonly anchor: Draft | null;

  constructor(
    readonly parent: Draft | null,
    public axis: RouteStep["axis"],
    readonly routed: RoutedValue,
  ) {
    const depth = (this.depth = parent === null ? 0 : parent.depth + 1);
    this.whole = parent === null ? routed.value : parent.whole;
    this.anchor = parent === null ? null : (depth & (depth - 1)) === 0 ? parent : parent.anchor;
  }

  /** This draft if it is an element, and otherwise the element that holds it. */
  get element(): Draft {
    return this.axis === "child" ? this : this.parent!;
  }

  /** The error for a value that does not fit. `problem` is the rest of a sentence about the key in hand. */
  refuse(code: XmlErrorCode, problem: string, advice = "", Class = XmlError): XmlError {
    const [steps, keys] = [[] as string[], this.key === "" ? [] : [this.key]];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- The loop climbs from this draft.
    for (let draft: Draft | null = this; draft !== null; draft = draft.parent) {
      const { axis, label, routed } = draft;
      const isItem = routed.index >= 0 && routed.at === routed.route.repeatAt + 1;
      const name = axis === "text" ? "text()" : (axis === "attribute" ? "@" : "") + (label?.spelt ?? "*");
      const isCounted = isItem && axis === "child" && !routed.route.isNamedByValue;
      steps.push(isCounted ? `${name}[${routed.index + 1}]` : name);
      if (routed.at === routed.route.steps.length || draft === this)
        keys.push(routed.key + (routed.index >= 0 ? `[${routed.index}]` : ""));
    }
    const path = `/${steps.reverse().join("/")}`;
    const trail = keys.reverse().filter(Boolean).join(".").replaceAll(".[", "[");
    const subject = trail === "" ? "The value" : `The value of ${quote(shortened(trail, 55))}`;
    return Object.assign(new Class(code, `${subject} ${problem}, at ${printable(shortened(path, 200))}`, { advice }), {
      path,
    });
  }
}

const shortened = (text: string, length: number): string => (text.length > length ? `…${text.slice(-length)}` : text);
