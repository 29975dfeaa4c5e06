import type { compileSchema } from "../schema/compile.js";

/** Loads the schema entry point, which a program that only opens files should not wait for. */
export const loadCompiler = (): typeof compileSchema =>
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- Only `require` loads in a synchronous call.
  (require("./schema.cjs") as { compileSchema: typeof compileSchema }).compileSchema;
