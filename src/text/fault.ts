import { type Advice, advise, libraryOnly, setTo } from "../core/advice.js";
import { XmlError, type XmlErrorCode, type XmlErrorDetails, type XmlLimit, XmlLimitError } from "../core/errors.js";
import { codePointName, quote } from "../core/strings.js";

/** What is wrong with a document, without the place. */
export interface Fault {
  readonly code: XmlErrorCode;
  readonly reason: string;
  readonly advice?: Advice | string | undefined;
  readonly setting?: XmlLimit;
}

export const IF_OTHER_ENCODING = "If the input has another encoding, name that in the `encoding` setting.";

export function overLimit(setting: XmlLimit, reason: string, advice?: Advice | string): Fault {
  return { code: "LIMIT_EXCEEDED", reason, advice, setting };
}

export function documentTooLong(limit: number): Fault {
  return overLimit("maxCharactersInDocument", `The document has more than ${limit} characters`);
}

export function tokenTooLong(limit: number): Fault {
  return overLimit("maxValueLength", `A value or a single item of markup is longer than ${limit} characters`);
}

export function invalidCharacter(codePoint: number): Fault {
  const advice = codePoint < 0x20 ? advise`Remove it, or ${setTo("checkCharacters", false)}.` : undefined;
  return {
    code: "INVALID_CHARACTER",
    reason: `The character ${codePointName(codePoint)} is not allowed in XML`,
    advice,
  };
}

export function tooManyAttributes(limit: number): Fault {
  return overLimit("maxAttributes", `An element has more than ${limit} attributes`);
}

export function recordTooLong(name: string, limit: number): Fault {
  const advice = libraryOnly("Or read it with readSubtree and async calls, which hold nothing whole.");
  return overLimit("maxRecordLength", `The record ${quote(name)} is longer than ${limit} characters`, advice);
}

export const DOCTYPE_PROHIBITED: Fault = {
  code: "DTD_PROHIBITED",
  reason: "The document has a DOCTYPE, which is prohibited",
  advice: advise`${setTo("dtdProcessing", "parse")} or "ignore" to read it.`,
};

export function tooDeep(limit: number): Fault {
  return overLimit("maxDepth", `Elements are nested more than ${limit} deep`);
}

export function mismatchedTag(name: string, open: string | null, where = ""): Fault {
  const other = open === null ? `has no start tag${where}` : `does not match the open element ${quote(open)}`;
  return { code: "MISMATCHED_TAG", reason: `The end tag ${quote(name)} ${other}` };
}

export function errorOf({ code, reason, advice, setting }: Fault, details: XmlErrorDetails): XmlError {
  return setting
    ? new XmlLimitError(setting, reason, { wayOut: advice, ...details })
    : new XmlError(code, reason, { wayOut: advice, ...details });
}
