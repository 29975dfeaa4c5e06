/* eslint-disable @typescript-eslint/no-require-imports -- Only `require` loads in a synchronous call. */
import type { formatAs } from "./format.js";

let loaded: typeof formatAs | undefined;

/** Loads the formats, which a program that only reads should not wait for. */
export const loadFormatter = (): typeof formatAs =>
  (loaded ??= (require("./formats.cjs") as { formatAs: typeof formatAs }).formatAs);
