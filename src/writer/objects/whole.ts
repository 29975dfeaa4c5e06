import { formatAs, WrongValue } from "../../convert/format.js";
import { XmlError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { nameOf, Role } from "../../core/names.js";
import { isTextual, NodeKind } from "../../core/node-type.js";
import { describe, quote } from "../../core/strings.js";
import { isTree, scopesOfData, type XmlTree } from "../../core/tree.js";
import { Is, type WholeKind } from "../../objects/compile/model.js";
import { NO_NAMESPACES } from "../../objects/compile/namespaces.js";
import { nil } from "../../objects/nil.js";
import { parseNameTest } from "../../stream-paths/names.js";
import { loadValue } from "../../reader/content/node-text.js";
import { scan } from "../../text/xml-text-reader.js";
import { UNDECLARED, type ValuePrefixes } from "./bindings.js";
import { type Draft, RoutedValue } from "./draft.js";
import { setAttribute, setMixed, setName, setNamedAttribute, setText } from "./parts.js";
import { Route } from "./route.js";
import { RouteStep } from "./steps.js";
import { Opening, QueuedSection } from "./output-queue.js";
import { isList, isSimple } from "./texts.js";

// The kinds that hold all that is below their element: trees, markup, and data without a shape.

const AS_WRITTEN = { namespaces: NO_NAMESPACES, isGenerated: false };
const stepTo = (name: string): RouteStep[] => [new RouteStep("child", parseNameTest(name, NO_NAMESPACES), AS_WRITTEN)];

/** The route to the children of a tree. */
export const TREE_CHILDREN = new Route("children", "many", { is: Is.Whole, name: "tree" }, [stepTo("*")], AS_WRITTEN);

const dataRoutes = new Map<string, Route>();
const MOST_KEPT = 4096;

function routeToData(key: string, count: "one" | "many"): Route {
  if (dataRoutes.size === MOST_KEPT) dataRoutes.clear();
  const make = () => new Route(key, count, { is: Is.Whole, name: "object" }, [stepTo(key)], AS_WRITTEN);
  return entryOf(dataRoutes, count + key, make);
}

/** The trees from markup that were written with an end tag. */
const withEndTag = new WeakSet<object>();

/**
 * Whether markup is in the default namespace of its place, as it would be if it were pasted there. It is not if the value
 * was read from a document without a default namespace, where the same markup meant none.
 */
function takesDefault(draft: Draft): boolean {
  const read = scopesOfData.get(draft.whole as object);
  return read === undefined || Boolean(read.get(""));
}

/** The nodes of markup, as the children of a tree. Sections stand among them. */
function parsed(draft: Draft, markup: string): XmlTree["children"] {
  const namespaces = { "": takesDefault(draft) ? UNDECLARED : "" };
  const lists: unknown[][] = [[]];
  try {
    const settings = { conformanceLevel: "fragment", unresolvedEntities: "report", maxDepth: Infinity } as const;
    for (const walk = scan(markup, { ...settings, namespaces, maxValueLength: Infinity }); walk.advance();) {
      const { kind, name, namespaceURI, attributeCount, isEmpty } = walk.owner;
      if (walk.owner.isPartial) loadValue(walk);
      const { value } = walk.owner;
      if (kind === NodeKind.EndElement) lists.pop();
      else if (kind === NodeKind.Element) {
        const pairs = walk.cursor.attributes.slice(0, attributeCount).map((slot) => [slot.name.qualified, slot.value]);
        const tree = {
          name: name.qualified,
          namespaceURI: namespaceURI === UNDECLARED ? undefined : namespaceURI,
          attributes: Object.fromEntries(pairs) as object,
          children: [],
        };
        scopesOfData.set(tree, walk.cursor.scope.snapshot!);
        lists[lists.length - 1].push(tree);
        if (!isEmpty) lists.push(tree.children);
        if (!isEmpty) withEndTag.add(tree);
      } else if (kind !== NodeKind.XmlDeclaration)
        lists[lists.length - 1].push(
          isTextual(kind) && kind !== NodeKind.CDATA ? value : new QueuedSection(kind, name.qualified, value),
        );
    }
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw Object.assign(draft.refuse(error.code, `is not well-formed: ${error.reason}`), { cause: error });
  }
  return lists[0] as XmlTree["children"];
}

/** Puts trees, markup and data without a shape into drafts. */
export class WholeFiller {
  constructor(
    private readonly bindings: ValuePrefixes,
    /** Sends a value along a route from the draft. */
    private readonly send: (draft: Draft, route: Route, value: unknown) => void,
  ) {}

  fill(draft: Draft, kind: WholeKind, value: unknown): void {
    const isElement = draft.axis === "child";
    if (kind === "tree") return this.tree(draft, value);
    if (kind === "object" && isElement) return this.data(draft, value);
    if (typeof value !== "string") throw draft.refuse("INVALID_VALUE", `must be a string, not ${describe(value)}`);
    if (kind === "text" || kind === "object") return setText(draft, value);
    if (!isElement) {
      const [, name, escaped = value] =
        (kind === "outerXml" && draft.axis === "attribute" && /^(.+?)="([^]*)"$/.exec(value)) || [];
      if (name !== undefined) setName(draft, nameOf(name), null);
      return setText(
        draft,
        parsed(draft, escaped)
          .filter((each) => typeof each === "string")
          .join(""),
      );
    }
    const children = parsed(draft, value);
    if (kind === "innerXml") return this.addChildren(draft, children);
    const nodes = children.filter((child) => typeof child !== "string" || child.trim() !== "");
    if (nodes.length !== 1 || !isTree(nodes[0]))
      throw draft.refuse("INVALID_VALUE", "must be the markup of one element");
    this.tree(draft, nodes[0]);
  }

  private addChildren(draft: Draft, children: readonly unknown[]): void {
    setMixed(draft);
    draft.children.push(new RoutedValue(TREE_CHILDREN, 0, children, TREE_CHILDREN.key, 0));
  }

  private tree(draft: Draft, tree: unknown): void {
    if (!isTree(tree)) {
      const advice = "A tree is { name, namespaceURI, attributes, children }.";
      throw draft.refuse("INVALID_VALUE", `must be a tree, not ${describe(tree)}`, advice);
    }
    const { bindings } = this;
    const outer = draft.routed.route === TREE_CHILDREN ? draft.parent!.tree : null;
    const scope = scopesOfData.get(tree) ?? outer?.scope;
    const owner = outer === null ? draft.parent : outer.owner;
    const name = nameOf(tree.name);
    const attributes = Object.entries(tree.attributes ?? {}).map(([key, text]) => ({ name: nameOf(key), text }));
    const given = tree.namespaceURI === "" && name.prefix !== "" ? null : (tree.namespaceURI ?? null);
    setName(draft, name, given);
    draft.tree = { owner, scope };
    (draft.opening ??= new Opening()).mayHoist = false;
    // What the path or another field has given the element must not change how the tree reads back.
    for (const [prefix, uri] of owner === null ? [] : draft.opening.bindings) bindings.bind(owner!, prefix, uri);
    const earlier = draft.attributes.splice(0);
    draft.attributesByKey = null;
    for (const each of attributes) {
      if (typeof each.text !== "string")
        throw draft.refuse(
          "INVALID_VALUE",
          `has ${describe(each.text)} for the attribute ${quote(each.name.qualified)}, which must be a string`,
        );
      if (each.name.role !== Role.Declaration) continue;
      // The element's own namespace wins over a declaration that contradicts it.
      if (each.name.declaredPrefix === name.prefix) each.text = given ?? each.text;
      bindings.declare(draft, each.name.declaredPrefix, each.text);
    }
    // A new default namespace on the owner would change the owner's own namespace, if its name is written as it is.
    // Only a tree that was read inside that owner may ask for this.
    const mayMoveOwner = name.prefix !== "" || scope !== undefined || owner?.label?.uri !== null;
    if (given === null && name.prefix !== "") bindings.resolve(draft, name.prefix, scope);
    else if (given !== null && !bindings.need(draft, name.prefix, given, mayMoveOwner))
      throw draft.refuse("INVALID_NAMESPACE", `cannot have the prefix ${quote(name.prefix)} for ${quote(given)}`);
    for (const each of attributes) setNamedAttribute(draft, each.name, each.text, bindings, scope);
    for (const each of earlier) setAttribute(draft, each);
    for (const child of tree.children) if (typeof child === "string") bindings.provideFor(draft, child, scope);
    draft.isFull = withEndTag.has(tree);
    this.addChildren(draft, tree.children);
  }

  /** The text of a simple value, or of a list of them. */
  private textOf(draft: Draft, value: unknown): string {
    return formatAs(value, undefined, (name) => {
      const text = this.bindings.qualified(draft, name);
      if (typeof text === "string") return text;
      throw new WrongValue(`The prefix of the name ${quote(name.localName)} is needed for another namespace.`);
    });
  }

  private data(draft: Draft, value: unknown): void {
    if (value === null || value === nil) return void (draft.isNil = true);
    if (isSimple(value) || Array.isArray(value)) return setText(draft, this.textOf(draft, value));
    if (isList(value))
      throw draft.refuse("INVALID_VALUE", `must be an object with keys or a simple value, not ${describe(value)}`);
    const entries = Object.entries(value as object).filter(([, each]) => each !== undefined);
    for (const [key, uri] of entries)
      if (/^@xmlns(?::|$)/.test(key)) this.bindings.declare(draft, nameOf(key.slice(1)).declaredPrefix, String(uri));
    for (const [key, each] of entries) {
      draft.key = key;
      if (key === "#text") this.dataText(draft, each);
      else if (key.startsWith("@")) {
        if (each !== null) setNamedAttribute(draft, nameOf(key.slice(1)), this.textOf(draft, each), this.bindings);
      } else if (!nameOf(key).isValid) throw draft.refuse("INVALID_NAME", "has a key that is not a valid name");
      else {
        const isRepeated = !isSimple(each) && (isList(each) || Symbol.asyncIterator in (each as object));
        this.send(draft, routeToData(key, isRepeated ? "many" : "one"), each);
      }
    }
    draft.key = "";
  }

  private dataText(draft: Draft, value: unknown): void {
    if (value === null || value === nil) return void (draft.isNil = true);
    setMixed(draft);
    setText(draft, this.textOf(draft, value));
  }
}
