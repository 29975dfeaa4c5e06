import { compileSchema } from "../schema/compile.js";

/** The form for bundlers. The build for Node puts compiler-on-demand.ts in its place. */
export const loadCompiler = (): typeof compileSchema => compileSchema;
