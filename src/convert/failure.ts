import { type Advice } from "../core/advice.js";
import { XmlFormatError } from "../core/errors.js";
import { quote } from "../core/strings.js";

/** The error for text that does not have the form of `type`. */
export function invalid(text: string, type: string, wayOut?: Advice | string): XmlFormatError {
  return new XmlFormatError("INVALID_VALUE", `${quote(text)} is not a valid ${type}`, { wayOut });
}

/** The error for text of the right form whose value `type` cannot hold. */
export function outOfRange(text: string, type: string, advice?: string): XmlFormatError {
  return new XmlFormatError("VALUE_OUT_OF_RANGE", `${quote(text)} is out of range for ${type}`, { advice });
}
