import { compileSchema } from "../schema/compile.js";
import { compileDtd } from "../schema/dtd/compile.js";

export interface Compiler {
  readonly compileSchema: typeof compileSchema;
  readonly compileDtd: typeof compileDtd;
}

/** The form for bundlers. The build for Node puts compiler-on-demand.ts in its place. */
export const loadCompiler = (): Compiler => ({ compileSchema, compileDtd });
