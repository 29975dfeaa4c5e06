import { Code, isAllSpace } from "./chars.js";
import { intern } from "./strings.js";

const LONGEST_KEPT = 100;

/** By length, the white space that was seen last. A document indents with the same few strings again and again. */
const known = Array.from({ length: LONGEST_KEPT + 1 }, () => "");

/** The text as a shared string if it is all white space, and otherwise null. */
export function asSpace(text: string): string | null {
  const { length } = text;
  if (text.charCodeAt(0) > Code.Space) return null;
  if (length <= LONGEST_KEPT && text === known[length]) return known[length];
  if (!isAllSpace(text)) return null;
  return length > LONGEST_KEPT ? text : (known[length] = intern(text));
}
