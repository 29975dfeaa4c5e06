import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";

const SOURCE = resolve(import.meta.dirname, "../../src");

const FLOORS = {
  dependencies: -2,
  host: -1,
  core: 0,
  convert: 1,
  "stream-paths": 1,
  "xsd-regex": 1,
  reader: 2,
  text: 3,
  adapters: 3.5,
  dom: 4,
  open: 4.5,
  objects: 5,
  xpath: 5,
  schema: 5,
  writer: 5.5,
  edit: 5.7,
  "index.ts": 6,
  node: 6,
  testing: 6,
  cli: 7,
};

/** The folders that may import each package. Outside dependencies/ only its types may be imported. */
const IMPORTERS = [
  [/^node:/, ["host", "node", "cli"]],
  [/^#host$/, ["core", "convert", "text", "objects", "schema", "writer", "edit", "testing"]],
  [/^@xmldom\/xmldom$/, ["dom", "open", "edit"], "types"],
  [/^decimal\.js$/, ["convert", "reader", "objects", "schema", "index.ts", "cli"], "types"],
];

const folderOf = (file) => relative(SOURCE, file).split(sep)[0];
const fileFor = (from, specifier) => resolve(dirname(from), specifier).replace(/\.js$/, ".ts");

/** Whether `file` imports `target`, directly or not, and if only for its types. */
function loads(file, target, seen = new Set()) {
  if (file === target) return true;
  if (seen.has(file) || !existsSync(file)) return false;
  seen.add(file);
  const imports = readFileSync(file, "utf8").matchAll(/^(?:import|export) [^;]*? from "(\.[^"]+)";/gm);
  return [...imports].some(([, specifier]) => loads(fileFor(file, specifier), target, seen));
}

function problemWith(file, specifier, isTypeOnly) {
  const folder = folderOf(file);
  if (!specifier.startsWith(".")) {
    const [, folders = [], part] = IMPORTERS.find(([pattern]) => pattern.test(specifier)) ?? [];
    const isAllowed = folder === "dependencies" || (folders.includes(folder) && (isTypeOnly || part !== "types"));
    return isAllowed ? null : `${folder} may not import ${specifier}.`;
  }
  const target = fileFor(file, specifier);
  const other = folderOf(target);
  if (other !== folder && !(FLOORS[other] < FLOORS[folder]))
    return `${folder} may only import from floors below it, not ${other}.`;
  return loads(target, file) ? `${specifier} imports this file in turn.` : null;
}

/** An ESLint rule: each folder of src/ imports only from those below it, with no cycles. */
export const floors = {
  create(context) {
    const check = (node) => {
      const isTypeOnly = (node.importKind ?? node.exportKind) === "type";
      const message = node.source && problemWith(context.filename, node.source.value, isTypeOnly);
      if (message) context.report({ node, message });
    };
    return {
      ImportDeclaration: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
      ImportExpression: check,
    };
  },
};
