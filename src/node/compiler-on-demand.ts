import type { Compiler } from "./compiler.js";

/** Loads the schema entry point, which a program that only opens files should not wait for. */
// eslint-disable-next-line @typescript-eslint/no-require-imports -- Only `require` loads in a synchronous call.
export const loadCompiler = (): Compiler => require("./schema.cjs") as Compiler;
