// DTD validation against libxml2-wasm and xmllint: npm run bench -- schema --cldr FOLDER
// FOLDER is "common" of the Unicode locale data.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { DtdValidator, XmlDocument, XmlDtd } from "libxml2-wasm";
import { folderResolver, openSchema } from "xml-node-reader/node";
import { documentDtd, validate } from "xml-node-reader/schema";
import { median, printTable } from "./report.js";

const ROUNDS = 5;

function timeOf(work) {
  const start = performance.now();
  work();
  return performance.now() - start;
}

/** The contestants take turns. For each but the last: its milliseconds, and its speed over the last one's. */
function compare(contestants) {
  const rounds = Array.from({ length: ROUNDS + 1 }, () => Object.values(contestants).map(timeOf)).slice(1);
  return Object.keys(contestants).map((name, index) => [
    name,
    median(rounds.map((times) => times[index])).toFixed(0),
    median(rounds.map((times) => times.at(-1) / times[index])).toFixed(2),
  ]);
}

/** It throws for an invalid document. */
function byLibxml2(bytes, validator) {
  const document = XmlDocument.fromBuffer(bytes);
  validator.validate(document);
  document.dispose();
  return [];
}

export function benchDtd(common) {
  const paths = readdirSync(join(common, "main")).map((name) => resolve(common, "main", name));
  const documents = paths.map((baseURI) => ({ baseURI, bytes: readFileSync(baseURI) }));
  const dtd = join(common, "dtd/ldml.dtd");
  const [schema, resolveExternal] = [openSchema(dtd), folderResolver(common)];
  const theirs = new DtdValidator(XmlDtd.fromBuffer(readFileSync(dtd)));
  const each = (errorsIn) => () => {
    for (const document of documents) for (const error of errorsIn(document)) throw error;
  };
  const warm = compare({
    compileDtd: each(({ bytes }) => validate(bytes, schema)),
    documentDtd: each(({ bytes, baseURI }) => validate(bytes, documentDtd, { resolveExternal, baseURI })),
    "libxml2-wasm, reading the DTD for each file": each(({ bytes }) => {
      const own = XmlDtd.fromBuffer(readFileSync(dtd));
      const errors = byLibxml2(bytes, new DtdValidator(own));
      own.dispose();
      return errors;
    }),
    "libxml2-wasm, with the DTD compiled once": each(({ bytes }) => byLibxml2(bytes, theirs)),
  });
  const command = resolve(import.meta.dirname, "../../dist/cli/main.js");
  const cold = compare({
    "check --valid": () =>
      execFileSync(process.execPath, [command, "check", "--valid", "--resolve-external", common, ...paths], {
        env: {},
      }),
    "xmllint --valid --noout": () => execFileSync("xmllint", ["--valid", "--noout", ...paths]),
  });
  printTable(`${paths.length} locale files by ldml.dtd, warmed up`, [["Validator", "ms", "Speed"], ...warm]);
  printTable("The same in a new process", [["Command", "ms", "Speed"], ...cold]);
}
