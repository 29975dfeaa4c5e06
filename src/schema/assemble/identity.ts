import { isNCName, isQName, trimSpace } from "../../core/chars.js";
import { splitName } from "../../core/names.js";
import { inNamespace, intern, quote } from "../../core/strings.js";
import type { IdentityConstraint, IdentityPath, NameStep } from "../components.js";
import type { SchemaNode } from "../documents/node.js";
import { expandedName } from "../values/primitives.js";
import { type Context, declaredName, Stage } from "./context.js";

// 3.11.6 Selector Value OK, Fields Value OK
function pathsIn(node: SchemaNode): IdentityPath[] {
  const source = node.get("xpath")!;
  const refuse = (why: string) => node.error(`The ${node.name} ${quote(source)} ${why}`);
  const nameStep = (text: string): NameStep => {
    if (text === "*") return { localName: undefined, namespaceURI: undefined };
    if (text.endsWith(":*") ? !isNCName(text.slice(0, -2)) : !isQName(text))
      throw refuse("is not in the part of XPath that XML Schema allows");
    const { prefix, localName } = splitName(text, intern);
    const namespaceURI = prefix === "" ? "" : node.lookupNamespace(prefix);
    if (namespaceURI === null) throw refuse(`uses the prefix ${quote(prefix)}, which is not declared`);
    return { localName: localName === "*" ? undefined : localName, namespaceURI };
  };
  return source.split("|").map((branch) => {
    const rest = branch.replace(/^ ?\. ?\/\//, "");
    const parts = rest.split("/").map(trimSpace);
    const attribute = node.name === "field" ? /^(?:@|attribute ?::) ?(.*)/.exec(parts[parts.length - 1]) : null;
    if (attribute !== null) parts.pop();
    const steps = parts.filter((part) => part !== ".").map((part) => nameStep(part.replace(/^child ?:: ?/, "")));
    return { isDeep: rest !== branch, steps, attribute: attribute && nameStep(attribute[1]) };
  });
}

// 3.11.2 XML Representation of Identity-constraint Definition Schema Components
export function identityConstraintFor(context: Context, node: SchemaNode): IdentityConstraint {
  const fields = node.children.slice(1).map((field) => ({ source: field.get("xpath")!, paths: pathsIn(field) }));
  const name = declaredName(node);
  const constraint: IdentityConstraint = {
    localName: name.localName,
    namespaceURI: name.namespaceURI,
    kind: node.name as IdentityConstraint["kind"],
    selector: pathsIn(node.children[0]),
    fields,
    needsOnlyTag: fields.every(({ paths }) =>
      paths.every((path) => path.attribute !== null && path.steps.length === 0 && !path.isDeep),
    ),
    refers: null,
    isReferred: false,
  };
  const known = context.identityConstraints;
  if (known.size === known.set(expandedName(constraint.namespaceURI, constraint.localName), constraint).size) {
    throw node.error(`The identity constraint ${quote(constraint.localName)} is defined twice`);
  }
  if (constraint.kind !== "keyref") return constraint;
  context.later(Stage.Checks, () => {
    const { namespaceURI, localName } = context.nameIn(node, node.get("refer")!);
    const key = known.get(expandedName(namespaceURI, localName));
    if (key === undefined || key.kind === "keyref")
      throw node.error(
        `There is no key or unique named ${quote(localName)} ${inNamespace(namespaceURI)}`,
        context.library.gathered.adviceFor(namespaceURI),
      );
    if (key.fields.length !== fields.length)
      throw node.error(`The keyref has ${fields.length} fields, but ${quote(localName)} has ${key.fields.length}`);
    constraint.refers = key;
    key.isReferred = true;
  });
  return constraint;
}
