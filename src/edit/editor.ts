import type { Document, Element } from "@xmldom/xmldom";
import type { XmlBytes } from "../convert/binary.js";
import type { XmlWritable } from "../convert/values.js";
import { XmlError } from "../core/errors.js";
import { describe } from "../core/strings.js";
import { handOut } from "../dom/edits.js";
import { type AnyNode, DomType, isNode } from "../dom/any-node.js";
import type { InputFor, XmlDataInput } from "../objects/input.js";
import type { XmlKind } from "../objects/types.js";
import { programFor } from "../xpath/expression.js";
import { describeNode, errorAt } from "./checks.js";
import { joinDefaults, watchCreation } from "./made.js";
import { checkMarkup, type XmlMarkup } from "./markup.js";
import {
  checkEditOptions,
  EDIT_OPTIONS,
  laidOver,
  UPDATE_OPTIONS,
  type XmlEditOptions,
  type XmlTarget,
  type XmlUpdateOptions,
} from "./options.js";
import { type Change, setting } from "./set.js";
import { type NamedAttribute, Search } from "./targets.js";
import type { EditedTree, Position } from "./tree.js";
import { updateNode } from "./update/update.js";

/** Checks an edit of these nodes, and gives its changes. */
type Plan = (nodes: readonly (AnyNode | NamedAttribute)[]) => Change[];

/**
 * Edits a document, and changes nothing else in it. Each call edits every match of its target, and returns how many there
 * were. No match is an `XmlError` with the code `NO_MATCH`, unless the option `optional` is set. A call that throws has
 * changed nothing. Get one from `editDocument`, or for each record from `rewrite`.
 */
export class XmlEditor<Start extends Document | Element = Document | Element> {
  #tree: EditedTree;
  #node: AnyNode;
  readonly #options: XmlEditOptions;
  /** The calls of `set` on a record that is not complete. */
  readonly #sets: (() => number)[] = [];

  /** @internal */
  constructor(tree: EditedTree, node: AnyNode, options: XmlEditOptions) {
    this.#tree = tree;
    this.#node = node;
    this.#options = options;
  }

  /** The DOM. Changes that are made through its own API count as edits. */
  get document(): Document {
    this.#complete();
    return this.#handOut(this.#tree.document) as unknown as Document;
  }

  /** The node at which paths start: the document, or a record. */
  get node(): Start {
    this.#complete();
    return this.#handOut(this.#node) as unknown as Start;
  }

  /**
   * Sets an element's text, or the value of an attribute, a text, a comment or an instruction. A last step `@name` adds the
   * attribute where it is missing. Throws `XmlError` for an element that has child elements.
   */
  set(target: XmlTarget, value: XmlWritable, options?: XmlEditOptions): number {
    const all = this.#optionsWith(options);
    const set = (): number =>
      this.#run(target, all, true, (nodes) => nodes.map((node) => setting(node, value, this.#tree.original)));
    // The call may have to be made again, so nothing in it may be an object that could change.
    const isPlain = typeof target === "string" && typeof value !== "object" && all.functions === undefined;
    if (isPlain && this.#tree.suffices?.(target) === true) {
      try {
        const count = set();
        this.#sets.push(set);
        return count;
      } catch {
        // The complete record gives the same error, and can say more about it.
      }
    }
    this.#complete();
    return set();
  }

  /** Replaces all that an element holds. */
  setInnerXml(target: XmlTarget, markup: XmlMarkup, options?: XmlEditOptions): number {
    return this.#insert("setInnerXml", target, markup, options);
  }

  /** Adds markup after an element's last child. */
  append(target: XmlTarget, markup: XmlMarkup, options?: XmlEditOptions): number {
    return this.#insert("append", target, markup, options);
  }

  /** Adds markup before an element's first child. */
  prepend(target: XmlTarget, markup: XmlMarkup, options?: XmlEditOptions): number {
    return this.#insert("prepend", target, markup, options);
  }

  /** Adds markup before a node. */
  before(target: XmlTarget, markup: XmlMarkup, options?: XmlEditOptions): number {
    return this.#insert("before", target, markup, options);
  }

  /** Adds markup after a node. */
  after(target: XmlTarget, markup: XmlMarkup, options?: XmlEditOptions): number {
    return this.#insert("after", target, markup, options);
  }

  /** Puts markup in the place of a node. */
  replace(target: XmlTarget, markup: XmlMarkup, options?: XmlEditOptions): number {
    return this.#insert("replace", target, markup, options);
  }

  /** Removes any node. One that stood alone on its lines takes them with it. */
  remove(target: XmlTarget, options?: XmlEditOptions): number {
    return this.#edit(target, options, (nodes) => this.#tree.removing(nodes as AnyNode[]));
  }

  /**
   * Makes the editor's node, or the one match of the option `at`, read as `value`, with the fewest changes. A value that reads
   * the same keeps its spelling, and what the shape does not name stays.
   */
  update(value: XmlDataInput, shape?: null, options?: XmlUpdateOptions): void;
  /** The same by a shape. */
  update<const Kind extends XmlKind>(value: InputFor<Kind>, shape: Kind, options?: XmlUpdateOptions): void;
  update(value: unknown, shape?: unknown, options?: XmlUpdateOptions): void {
    this.#complete();
    const { at = this.#node, ...others } = checkEditOptions(options, UPDATE_OPTIONS);
    const { namespaces, defaultNamespace } = others;
    this.#edit(at, others, (nodes) => {
      const [node] = nodes as AnyNode[];
      if (nodes.length > 1 || (node && node.nodeType !== DomType.Element && !node.documentElement))
        throw errorAt(
          node,
          "UNEXPECTED_NODE",
          `update needs one element, not ${nodes.length > 1 ? `${nodes.length} matches` : describeNode(node)}`,
        );
      return node ? [() => updateNode(this.#tree, node, value, shape, { namespaces, defaultNamespace })] : [];
    });
  }

  /** The edited document, or record. Throws `XmlError` if a change through the DOM cannot be written. */
  toString(): string {
    return this.#tree.toString();
  }

  /** The same as bytes: in the encoding that was read, with its mark, or for a string in the one that it declares. */
  toBytes(): XmlBytes {
    return this.#tree.toBytes() as XmlBytes;
  }

  #handOut(node: AnyNode): AnyNode {
    watchCreation(this.#tree.document);
    return handOut(node);
  }

  #insert(position: Position, target: XmlTarget, markup: XmlMarkup, options: XmlEditOptions | undefined): number {
    const checked = checkMarkup(markup);
    return this.#edit(target, options, (nodes) => this.#tree.inserting(position, nodes as AnyNode[], checked));
  }

  #complete(): void {
    this.#tree.complete?.((tree, element) => {
      this.#tree = tree;
      this.#node = element;
      for (const set of this.#sets.splice(0)) set();
    });
  }

  #optionsWith(given: XmlEditOptions | undefined): XmlEditOptions {
    return given === undefined ? this.#options : laidOver(this.#options, checkEditOptions(given, EDIT_OPTIONS));
  }

  #edit(target: XmlTarget, options: XmlEditOptions | undefined, plan: Plan): number {
    this.#complete();
    return this.#run(target, this.#optionsWith(options), false, plan);
  }

  #run(target: XmlTarget, options: XmlEditOptions, mayAdd: boolean, plan: Plan): number {
    const tree = this.#tree;
    tree.beginCall();
    // A user's function may keep the nodes that it is given.
    if (options.functions !== undefined) this.#handOut(tree.document);
    const isPath =
      typeof target === "string" ||
      (typeof target === "object" && target !== null && "source" in target && !isNode(target));
    const search = isPath ? new Search(programFor(target), this.#node, options) : null;
    const nodes = search === null ? this.#nodesOf(target) : mayAdd ? search.nodesToSet() : search.nodes();
    if (nodes.length === 0 && options.optional !== true)
      throw (
        search?.noMatch() ??
        new XmlError("NO_MATCH", "The target has no nodes", {
          advice: "If there may be none, use the `optional` option.",
        })
      );
    for (const change of plan(nodes)) change();
    joinDefaults(tree.document);
    return nodes.length;
  }

  /** Null counts as no nodes, since that is what `selectNode` gives for no match. */
  #nodesOf(target: unknown): AnyNode[] {
    const isList = !isNode(target) && typeof (target as Partial<ArrayLike<unknown>> | null)?.length === "number";
    const nodes = [...new Set(isList ? Array.from(target as ArrayLike<unknown>) : target === null ? [] : [target])];
    for (const node of nodes) {
      if (!isNode(node))
        throw new TypeError(
          `The target must be an XPath expression, a node or an array of nodes, not ${describe(node)}.`,
        );
      this.#tree.checkOwn(node);
    }
    return nodes as AnyNode[];
  }
}
