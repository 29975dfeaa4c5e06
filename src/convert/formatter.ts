import { formatAs } from "./format.js";

/** The form for bundlers. The build for Node puts formatter-on-demand.ts in its place. */
export const loadFormatter = (): typeof formatAs => formatAs;
