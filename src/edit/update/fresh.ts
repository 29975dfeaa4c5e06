import { XmlError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { scopeAt } from "../../dom/elements.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import { Field, Is, type Kind, partsOf, Shape } from "../../objects/compile/model.js";
import { KindSpec } from "../../objects/specs.js";
import type { XmlShape } from "../../objects/types.js";
import type { WriteObjectOptions } from "../../writer/objects/plan.js";
import { createWriter } from "../../writer/xml-writer.js";
import { givenIn, keepsSpace } from "../given.js";
import { childrenOf, detach } from "../links.js";
import type { MarkupReader } from "../markup.js";
import { subjectOf } from "./forms.js";
import { enteredBy, isElement } from "./matches.js";

// New nodes for an update. `writeObject` makes them, under the declarations of their place.

const specs = new WeakMap<Kind, XmlShape>();

/** A compiled kind as an argument for `readObject` or `writeObject`. */
export const specOf = (kind: Kind): XmlShape =>
  entryOf(specs, kind, () => new KindSpec({ is: "compiled", kind }) as never);

const alone = new WeakMap<Field, Shape>();

/** A shape that writes one match of the field, and nothing else. */
function shapeOf({ namespaces, options: { writable } }: Shape, field: Field): Shape {
  return entryOf(alone, field, () => {
    const { key, count, source, paths, kind } = field;
    const shape = Object.assign(new Shape([key], "object", namespaces), { options: { writable } });
    shape.fields.push(
      new Field(key, 0, count === "optional" || count === "otherAttributes" ? count : "one", source, paths, kind, null),
    );
    return shape;
  });
}

/** An indentation that no value has. It shows where the writer allows white space, which the printer then adds in the file's way. */
const MARK = " \t \t\t  \t";
const MARKED = new RegExp(`^\n(?:${MARK})+$`);

function unindent(top: AnyNode): void {
  for (const pending = [top]; pending.length > 0;) {
    const element = pending.pop()!;
    const children = childrenOf(element);
    const marks = children.filter(({ nodeType, data }) => nodeType === DomType.Text && MARKED.test(data));
    if (marks.length === 0 && children.some((child) => child.nodeType !== DomType.Text)) keepsSpace.add(element);
    marks.forEach(detach);
    for (const child of children) if (givenIn.delete(child) || isElement(child)) pending.push(child);
  }
}

/** For a shape whose names may be in any namespace: puts new elements into that of their siblings, or else of their parent. */
function takePrefix(part: AnyNode, host: AnyNode, field: Field): void {
  const { prefix, namespaceURI } = enteredBy(host, field).find(isElement) ?? childrenOf(host).find(isElement) ?? host;
  const kinds = new Set([field.kind]);
  for (const kind of kinds) for (const inner of partsOf(kind)) kinds.add(inner);
  if (!prefix || [...kinds].some((kind) => kind.is === Is.Whole && kind.name !== "text")) return;
  for (const pending = childrenOf(part); pending.length > 0;) {
    const node = pending.pop()!;
    if (!isElement(node) || node.prefix || node.namespaceURI !== part.namespaceURI) continue;
    const name = `${prefix}:${node.localName!}`;
    Object.assign(node, { prefix, namespaceURI, tagName: name, nodeName: name });
    for (const child of childrenOf(node)) pending.push(child);
  }
}

export class FreshNodes {
  constructor(
    private readonly markup: MarkupReader,
    private readonly namespaces: WriteObjectOptions["namespaces"],
  ) {}

  /** The element for a value, as it would be inside `parent`. It is called `name` unless the value says otherwise. */
  element(parent: AnyNode, kind: Kind, value: unknown, name: string): AnyNode {
    const scope = scopeAt(parent);
    const writer = createWriter(null, {
      conformanceLevel: "fragment",
      indent: true,
      indentChars: MARK,
      newLineChars: "\n",
    });
    writer.writeStartElement("", "place", isElement(parent) ? scope.defaultNamespace : "");
    for (const [prefix, uri] of isElement(parent) ? scope.bindings() : [])
      if (prefix !== "") writer.writeAttributeString("xmlns", prefix, null, uri);
    writer.writeObject(value as never, specOf(kind), { element: name, namespaces: this.namespaces });
    writer.writeEndElement();
    const [place] = this.markup.parse(writer.toString(), {}, false);
    const element = childrenOf(place).find(isElement)!;
    unindent(element);
    detach(element);
    return element;
  }

  /** A stand-in for `host` that has only what one match of a field needs: its attributes, its text or its children. */
  part(host: AnyNode, shape: Shape, field: Field, value: unknown, trail: string): AnyNode {
    try {
      const part = this.element(host, shapeOf(shape, field), { [field.key]: value }, "_");
      if (shape.namespaces.get("") === "*" && !shape.options.writable) takePrefix(part, host, field);
      return part;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      const [, below = "", problem] = /^The value(?: of "(.*?)")?( .*), at \/_/s.exec(error.reason) ?? [];
      if (problem === undefined) throw error;
      const inside = below.startsWith(field.key) ? below.slice(field.key.length) : "";
      const reason = subjectOf(trail + (/^[^.[]/.test(inside) && trail !== "" ? "." : "") + inside) + problem;
      const { code, advice, cause } = error;
      throw Object.assign(new (error.constructor as typeof XmlError)(code, reason, { advice }), cause && { cause });
    }
  }
}
