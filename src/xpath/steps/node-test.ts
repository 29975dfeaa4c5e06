import { intern } from "../../core/strings.js";
import { hashOfName } from "../../core/names.js";
import { ANY_NAME, shortHash } from "../../dom/element-table.js";
import { LightElement, LightText, NAME } from "../../dom/light-nodes.js";
import { type AnyNode, DomType, nodeNameOf } from "../../dom/any-node.js";
import type { Bindings } from "../evaluate/bindings.js";
import { localNameOf, namespaceOf } from "../model/data-model.js";
import { Axis, type TestSyntax, TestType } from "../syntax/syntax-tree.js";

const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";

/** In place of the index of a prefix. */
const enum Prefix {
  None = -1,
  Any = -2,
}

/** Which of the nodes on its axis a step takes. */
export class NodeTest {
  readonly type: TestType;
  /** The local name that a node must have, or undefined when any will do. */
  readonly localName: string | undefined;
  readonly hash: number;
  /** Whether the test is a name or a wildcard, on an axis of elements. */
  readonly isForElements: boolean;

  private readonly principal: DomType;
  private readonly target: string | undefined;
  private readonly prefix: number;

  /** `indexOf` gives a prefix its place among the expression's free names. */
  constructor(
    { type = TestType.Instruction, prefix, localName, name }: TestSyntax,
    axis: Axis,
    indexOf: (prefix: string) => number,
  ) {
    this.type = type;
    this.localName = type === TestType.Name ? intern(localName!) : undefined;
    this.hash = this.localName === undefined ? ANY_NAME : shortHash(hashOfName(this.localName));
    this.principal =
      axis === Axis.Attribute ? DomType.Attribute : axis === Axis.Namespace ? DomType.Namespace : DomType.Element;
    this.isForElements = type <= TestType.Name && this.principal === DomType.Element;

    this.target = name;
    const namesNamespace = (type === TestType.Name || type === TestType.AnyInNamespace) && prefix !== "*";
    this.prefix = !namesNamespace ? Prefix.Any : prefix ? indexOf(prefix) : Prefix.None;
  }

  /** The namespace that a node must have, or undefined when any will do. */
  namespaceIn(bindings: Bindings): string | undefined {
    const { prefix } = this;
    if (prefix !== Prefix.None) return prefix === Prefix.Any ? undefined : bindings.namespaces[prefix];
    if (!this.isForElements) return "";
    const { defaultNamespace = bindings.isHtml ? XHTML_NAMESPACE : "" } = bindings;
    return defaultNamespace === "*" ? undefined : defaultNamespace;
  }

  passes(node: AnyNode, bindings: Bindings): boolean {
    // The `instanceof` test lets V8 compile the loads after it for one object layout.
    if (this.isForElements && !bindings.isHtml) {
      if (node instanceof LightElement) return this.passesLight(node, this.namespaceIn(bindings));
      if (node instanceof LightText) return false;
    }
    const type: DomType = node.nodeType;
    switch (this.type) {
      case TestType.Name:
      case TestType.AnyName:
      case TestType.AnyInNamespace:
        return type === this.principal && this.hasName(node, bindings);
      case TestType.Text:
        return type === DomType.Text || type === DomType.CData;
      case TestType.Comment:
        return type === DomType.Comment;
      case TestType.Node:
        return true;
      case TestType.Instruction:
        return type === DomType.Instruction && (this.target === undefined || this.target === nodeNameOf(node));
    }
  }

  /** For a test for elements, given what `namespaceIn` gave. */
  passesLight(element: LightElement, uri: string | undefined): boolean {
    const { localName } = this;
    const name = element[NAME];
    if (localName !== undefined && name.localName !== localName) return false;
    if (uri === undefined) return true;
    const { prefix, namespaceURI } = element;
    const isOwn = name.prefix === "" ? prefix === null : prefix === name.prefix && namespaceURI !== null;
    return uri === (isOwn ? (namespaceURI ?? "") : namespaceOf(element as unknown as AnyNode));
  }

  private hasName(node: AnyNode, bindings: Bindings): boolean {
    // As in browsers, a plain name in an HTML document means an HTML element, in any case.
    const ignoresCase =
      bindings.isHtml && this.isForElements && this.prefix === Prefix.None && bindings.defaultNamespace === undefined;
    const wanted = ignoresCase ? this.localName!.toLowerCase() : this.localName;
    const own = bindings.isHtml ? (node.localName ?? "") : nodeNameOf(node);
    if (wanted !== undefined && own !== wanted) {
      const mayHavePrefix = own.length > wanted.length && own[own.length - wanted.length - 1] === ":";
      if (!mayHavePrefix || localNameOf(node) !== wanted) return false;
    }
    const uri = this.namespaceIn(bindings);
    return uri === undefined || namespaceOf(node) === uri;
  }
}
