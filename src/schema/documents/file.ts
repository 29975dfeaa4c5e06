import { collapseSpace } from "../../core/chars.js";
import { placeIn } from "../../core/errors.js";
import { XSD_NAMESPACE } from "../../core/names.js";
import { NodeKind, State } from "../../core/node-type.js";
import { ownString } from "../../core/strings.js";
import { moveToStartTag } from "../../reader/move/navigation.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Budget } from "../budget.js";
import { XmlSchemaError } from "../errors.js";
import type { SchemaDocument } from "./node.js";
import { readSchemaDocument } from "./read.js";
import { readWsdlNode, type WsdlNode } from "./rpc.js";

/** A request for another file. */
export interface FileReference {
  /** The location as written, or `""` if the reference gives none. */
  readonly location: string;
  readonly namespace: string;
  readonly baseURI: string;
  readonly isImport: boolean;
}

/** What one source holds: a schema document, or as a WSDL any number of them and its own imports. */
export interface SchemaFile {
  readonly isWsdl: boolean;
  readonly documents: SchemaDocument[];
  readonly references: FileReference[];
  /** A WSDL's messages, port types and bindings. */
  readonly definitions: WsdlNode[];
}

/** What reading a file counts for beside its nodes, so that a resolver which never runs dry meets the limit soon. */
export const FILE_COST = 500;

/** The root element of WSDL 1.1 and of WSDL 2.0, by its namespace. */
const WSDL_ROOTS = new Map([
  ["http://schemas.xmlsoap.org/wsdl/", "definitions"],
  ["http://www.w3.org/ns/wsdl", "description"],
]);

/** Reads from a WSDL's start tag to its last node. */
function readWsdl(walk: Walk, baseURI: string, budget: Budget): SchemaFile {
  const { node, attributes } = walk.cursor;
  const { depth: top, namespaceURI: wsdl } = node;
  const file: SchemaFile = { isWsdl: true, documents: [], references: [], definitions: [] };
  const attribute = (name: string): string | undefined => {
    const slot = attributes.slice(0, node.attributeCount).find((each) => each.name.qualified === name);
    return slot && ownString(collapseSpace(slot.value));
  };
  const ownNamespace = attribute("targetNamespace") ?? "";
  const refer = (location = "", namespace = ownNamespace) =>
    file.references.push({ location, namespace, baseURI, isImport: node.name.localName === "import" });

  while (!walk.isAtEndOf(top) && walk.advance()) {
    if (node.kind !== NodeKind.Element) continue;
    const { localName } = node.name;
    if (node.depth === top + 1 && node.namespaceURI === wsdl) {
      if (localName === "types") continue;
      if (localName === "import" || localName === "include") refer(attribute("location"), attribute("namespace"));
      else if (["message", "portType", "binding"].includes(localName))
        file.definitions.push(readWsdlNode(walk, ownNamespace, budget));
    } else if (node.depth === top + 2 && node.namespaceURI === XSD_NAMESPACE) {
      if (localName === "import") refer(attribute("schemaLocation"), attribute("namespace") ?? "");
      else file.documents.push(readSchemaDocument(walk, baseURI, budget));
    }
    walk.moveToEndOf(node.depth);
  }
  // Many generators leave out the imports between the schemas of one WSDL.
  for (const { imports } of file.documents)
    for (const { targetNamespace } of file.documents) imports.add(targetNamespace);
  return file;
}

/** Reads a walk that has not started to its end, and any other past its element. */
export function readSchemaFile(walk: Walk, baseURI: string, budget: Budget): SchemaFile {
  const isWhole = walk.state === State.Initial;
  try {
    moveToStartTag(walk, null)();
    const { node } = walk.cursor;
    const place = walk.location();
    const error = (reason: string) => new XmlSchemaError(reason, baseURI, place);
    const file =
      WSDL_ROOTS.get(node.namespaceURI) === node.name.localName
        ? readWsdl(walk, baseURI, budget)
        : { isWsdl: false, documents: [readSchemaDocument(walk, baseURI, budget)], references: [], definitions: [] };
    while (walk.advance() && isWhole)
      if (walk.owner.kind === NodeKind.Element) throw error("A second element follows the schema");
    budget.spend(FILE_COST + file.references.length, { location: place });
    return file;
  } catch (error) {
    if (isWhole) walk.close();
    throw placeIn(error, baseURI);
  }
}
