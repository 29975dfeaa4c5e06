import { transformSync } from "esbuild";
import * as library from "xml-node-reader";

/** Many of the W3C's schemas give the same module. */
const scripts = new Map();

/** The exports of a generated module. */
export function evaluate(code) {
  const module = { exports: {} };
  if (!scripts.has(code)) scripts.set(code, transformSync(code, { loader: "ts", format: "cjs" }).code);
  new Function("module", "exports", "require", scripts.get(code))(module, module.exports, () => library);
  return module.exports;
}

/** The options that a generated module must compile under. */
export const STRICTEST = {
  noUnusedLocals: true,
  noUnusedParameters: true,
  noUncheckedIndexedAccess: true,
  exactOptionalPropertyTypes: true,
  verbatimModuleSyntax: true,
  erasableSyntaxOnly: true,
};
