import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { getSystemErrorMap } from "node:util";
import { XmlError, XmlValidationError, XPathError } from "../core/errors.js";
import { printable } from "../core/strings.js";
import { flagFor, UsageError } from "./arguments.js";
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

/** The library's advice names settings. Here it must name flags. */
function withFlags(advice: string): string {
  return advice
    .replace("set `checkCharacters` to false", "pass --no-check-characters")
    .replace("set `entities` to the exported `htmlEntities`", "pass --html-entities")
    .replace(/add "(\w+)" to the `tolerate` setting/g, "pass --tolerate $1")
    .replace(/([Pp]ass) "([\w-]+)" in the `encoding` setting/, "$1 --encoding $2")
    .replace(
      /([Ss])et `(\w+)` to "(\w+)"/g,
      (_, first, setting: string, value) => `${first === "S" ? "Pass" : "pass"} ${flagFor(setting)} ${value}`,
    )
    .replace("use optional() or a type that ends in", "end its type in")
    .replace(
      /Supply it through the `resolveExternal` option, or .*/,
      "Pass --resolve-external with a folder that holds it and the schema, or name a copy in another --schema.",
    )
    .replace("use many()", 'end its type in "*"')
    .replace("Read it with a shape, or as", "Give it the type")
    .replace(/ Read it as "string" and pass that.*/, ' Read it as "string".')
    .replace(/`backend: "text"` or XmlTextReader/, "--backend text")
    .replace(/ Or read it (?:in pieces,|with readSubtree) .*/, "")
    .replace(/ \(unlike selectValue\)/, "")
    .replace(/(?:[Tt]he )?`(\w+)`(?: setting| option)?/g, (_, setting: string) => flagFor(setting));
}

/** The file that the error's line is in. That of a schema's error may be one that the schema imports. */
function fileOf(error: XmlError, file: string): string {
  const { baseURI = "" } = error as { baseURI?: string };
  if (!baseURI.startsWith("file:")) return file;
  const [absolute, near] = [fileURLToPath(baseURI), relative("", fileURLToPath(baseURI))];
  return near.startsWith("..") ? absolute : near;
}

/** Tells the user of one error in `file`. */
export function reportError(error: XmlError, file: string): void {
  const { lineNumber, linePosition, reason, advice, excerpt } = error;
  const place = displayName(fileOf(error, file)) + (lineNumber > 0 ? `:${lineNumber}:${linePosition}` : "");
  const path = error instanceof XmlValidationError ? `${error.path}: ` : "";
  complain(`${place}: ${path}${reason}.${advice && " " + withFlags(advice)}${excerpt && "\n" + excerpt}`);
}

export function displayName(file: string): string {
  return file === "-" ? "<stdin>" : printable(file);
}

/** Tells the user what went wrong with `file`, and returns the exit status. A bug of ours is thrown on. */
export async function reportFailure(error: unknown, file: string): Promise<Exit> {
  await output.flush();
  const name = displayName(file);
  const { code = "", errno = 0, syscall, path, message } = error as NodeJS.ErrnoException;
  if (error instanceof XmlError) reportError(error, file);
  else if (error instanceof UsageError) complain(`xml-node-reader: ${withFlags(message)}\nSee xml-node-reader --help.`);
  else if (error instanceof XPathError) complain(`xml-node-reader: ${withFlags(message)}`);
  else if (code.startsWith("Z_")) complain(`${name}: The gzip data is damaged or cut off: ${message}.`);
  else if (syscall !== undefined)
    complain(`${printable(path ?? name)}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`);
  else throw error;
  return error instanceof XmlError || code.startsWith("Z_") ? Exit.Failure : Exit.Usage;
}
