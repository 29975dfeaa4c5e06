import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { XmlDocument, xmlRegisterInputProvider, XmlValidateError, XsdValidator } from "libxml2-wasm";
import { fsInputProviders } from "libxml2-wasm/lib/nodejs.mjs";
import { folderResolver, openFile } from "xml-node-reader/node";
import { compileSchema, validate } from "xml-node-reader/schema";

/** The schemas and documents that `pairs.tsv` in the folder lists. */
export function pairsIn(folder) {
  const lines = readFileSync(join(folder, "pairs.tsv"), "utf8").trim().split("\n");
  return lines
    .map((line) => line.split("\t").map((path) => join(folder, path)))
    .map(([schema, document]) => ({ folder, schema, document }));
}

export const compileOurs = ({ folder, schema }) =>
  compileSchema(openFile(schema), { resolveExternal: folderResolver(folder) });

let isRegistered = false;

/** libxml2's validator, as a function from bytes to its error messages. */
export function compileLibxml2({ schema }) {
  isRegistered ||= xmlRegisterInputProvider(fsInputProviders);
  const validator = XsdValidator.fromDoc(
    XmlDocument.fromBuffer(readFileSync(schema), { url: pathToFileURL(schema).href }),
  );
  return (bytes) => {
    const document = XmlDocument.fromBuffer(bytes);
    try {
      validator.validate(document);
      return [];
    } catch (error) {
      if (!(error instanceof XmlValidateError)) throw error;
      return error.details.map(({ message }) => message.trim());
    } finally {
      document.dispose();
    }
  };
}

/** Each compiles a schema, and gives a function from bytes to their errors. */
export const validatorFor = {
  ours(pair) {
    const schema = compileOurs(pair);
    return (bytes) => validate(bytes, schema);
  },
  libxml2: compileLibxml2,
};
