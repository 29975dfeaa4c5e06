import { transformSync } from "esbuild";
import * as library from "xml-node-reader";

/** The exports of a generated module. */
export function evaluate(code) {
  const module = { exports: {} };
  new Function("module", "exports", "require", transformSync(code, { loader: "ts", format: "cjs" }).code)(
    module,
    module.exports,
    () => library,
  );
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
