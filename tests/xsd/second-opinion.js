import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { DtdValidator, XmlDocument, XmlDtd, XmlValidateError } from "libxml2-wasm";
import { many, one, readObject } from "xml-node-reader";
import { compileLibxml2 } from "../support/schemas.js";

const schema = (namespace, content) =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="${namespace}">${content}</schema>`;

function byDtd(path) {
  const validator = new DtdValidator(XmlDtd.fromBuffer(readFileSync(path)));
  return (bytes) => {
    try {
      return (validator.validate(XmlDocument.fromBuffer(bytes)), []);
    } catch (error) {
      if (!(error instanceof XmlValidateError)) throw error;
      return error.details.map(({ message }) => message.trim());
    }
  };
}

/**
 * libxml2's validator for a real set, as a function from bytes to their errors. It takes one document, reads no catalog and
 * does not know the `xml` namespace, so it is given a document that imports all of those first.
 */
export function libxml2For({ schemas, catalogs }) {
  if (schemas[0].endsWith(".dtd")) return byDtd(schemas[0]);
  const [xml, all] = ["xml-attributes.xsd", "all.xsd"].map((name) => join(dirname(schemas[0]), name));
  writeFileSync(
    xml,
    schema("http://www.w3.org/XML/1998/namespace", '<attribute name="space"/><attribute name="lang"/>'),
  );
  const listed = catalogs.flatMap((path) =>
    readObject(readFileSync(path), many("*/@uri", "string")).map((uri) => join(dirname(path), uri)),
  );
  const imports = [xml, ...listed.filter((path) => existsSync(path) && !schemas.includes(path)), ...schemas].map(
    (path) => {
      const namespace = readObject(readFileSync(path), one("@targetNamespace", "string"));
      return `<import namespace="${namespace}" schemaLocation="${pathToFileURL(path)}"/>`;
    },
  );
  writeFileSync(all, schema("urn:all", imports.join("")));
  return compileLibxml2({ schema: all });
}
