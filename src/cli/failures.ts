import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { wayOutOf, XmlError, XmlValidationError, XPathError } from "../core/errors.js";
import { printable } from "../core/strings.js";
import { inOwnWords, withFlags } from "./advice.js";
import { UsageError } from "./arguments.js";
import { output } from "./output.js";
import { clearProgress } from "./progress.js";

export const enum Exit {
  Success = 0,
  /** A bad document, or no match. */
  Failure = 1,
  Usage = 2,
}

export function complain(message: string): void {
  clearProgress();
  process.stderr.write(message.split("\n").map(printable).join("\n") + "\n");
}

/** The path for a URI, such as that of a file that a schema imports. `file` stands in where there is none. */
export function nearPath(baseURI: string, file: string): string {
  if (!baseURI.startsWith("file:")) return file;
  const [absolute, near] = [fileURLToPath(baseURI), relative("", fileURLToPath(baseURI))];
  return near.startsWith("..") ? absolute : near;
}

/** Tells the user of one error in `file`. */
export function reportError(error: XmlError, file: string): void {
  const { lineNumber, linePosition, reason, excerpt } = error;
  const advice = inOwnWords(wayOutOf(error));
  const place =
    displayName(nearPath((error as { baseURI?: string }).baseURI ?? "", file)) +
    (lineNumber > 0 ? `:${lineNumber}:${linePosition}` : "");
  const path = error instanceof XmlValidationError ? `${error.path}: ` : "";
  complain(`${place}: ${path}${reason}.${advice && " " + advice}${excerpt && "\n" + excerpt}`);
}

export function displayName(file: string): string {
  return file === "-" ? "<stdin>" : printable(file);
}

/** Tells the user what went wrong with `file`, and returns the exit status. A bug of ours is thrown on. */
export async function reportFailure(error: unknown, file: string): Promise<Exit> {
  await output.flush();
  const name = displayName(file);
  const { code = "", errno = 0, syscall, path, message } = error as NodeJS.ErrnoException;
  if (error instanceof XmlError) for (const each of [...(error.validationErrors ?? []), error]) reportError(each, file);
  else if (error instanceof UsageError) complain(`xml-node-reader: ${withFlags(message)}\nSee xml-node-reader --help.`);
  else if (error instanceof XPathError) complain(`xml-node-reader: ${withFlags(message)}`);
  else if (code === "Z_LEFTOVERS") complain(`${name}: ${message}.`);
  else if (code.startsWith("Z_")) complain(`${name}: The gzip data is damaged or cut off: ${message}.`);
  else if (syscall !== undefined)
    complain(`${printable(path ?? name)}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  else throw error;
  return error instanceof XmlError || code.startsWith("Z_") ? Exit.Failure : Exit.Usage;
}
