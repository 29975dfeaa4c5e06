import { compileSchema } from "../schema/compile.js";
import { compileDtd } from "../schema/dtd/compile.js";

export interface Compiler {
  readonly compileSchema: typeof compileSchema;
  readonly compileDtd: typeof compileDtd;
}

/** The form for bundlers. For Node, build.js puts in its place one that loads on first use. */
export const loadCompiler = (): Compiler => ({ compileSchema, compileDtd });
