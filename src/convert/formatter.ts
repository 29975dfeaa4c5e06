import { formatAs } from "./format.js";

/** The form for bundlers. For Node, build.js puts in its place one that loads on first use. */
export const loadFormatter = (): { formatAs: typeof formatAs } => ({ formatAs });
