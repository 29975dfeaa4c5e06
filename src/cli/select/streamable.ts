import { NotSupportedError, XPathError } from "../../core/errors.js";
import type { Program } from "../../xpath/evaluate/compile.js";
import { programFor } from "../../xpath/expression.js";
import { streamedPaths } from "../../xpath/stream/streamed-paths.js";

/** The expression, if it is one and can be streamed. */
export function streamable(source: string): Program | null {
  try {
    const program = programFor(source);
    streamedPaths(program, false);
    return program;
  } catch (error) {
    if (error instanceof NotSupportedError || error instanceof XPathError) return null;
    throw error;
  }
}
