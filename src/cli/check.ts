import { readdirSync, statSync } from "node:fs";
import { extname, join } from "node:path";
import type { XmlError } from "../core/errors.js";
import { alternatives } from "../core/strings.js";
import { runAsync } from "../reader/walk/steps.js";
import { walkOf } from "../reader/xml-reader.js";
import type { Invocation } from "./arguments.js";
import { complain, displayName, Exit, reportError, reportFailure } from "./failures.js";
import { scanning } from "./input.js";
import { output } from "./output.js";

async function checkFile(file: string, { settings, flags }: Invocation): Promise<Exit> {
  let status = Exit.Success;
  const onValidationError = (error: XmlError): void => {
    status = Exit.Failure;
    reportError(error, file);
  };
  await scanning(file, settings.schema ? { ...settings, onValidationError } : settings, (reader) =>
    runAsync(walkOf(reader), (walk) => {
      if (flags.root !== undefined) walk.family.validator!.demandRoot(flags.root[0]);
      return () => {
        while (walk.advance());
      };
    }),
  );
  return status;
}

/** The files below a folder, in order. Links to folders are not followed, since they can go round in a circle. */
function filesIn(top: string): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true }))
      (entry.isDirectory() ? folders : files).push(join(folder, entry.name));
  }
  return files.sort();
}

const MOST_KINDS = 12;

/** The files in a folder whose names have one of the endings. A note names the other endings that the folder has. */
function filesToCheck(folder: string, endings: readonly string[], notes: string[]): string[] {
  const others = new Map<string, number>();
  const files = filesIn(folder).filter((file) => {
    const isWanted = endings.some((ending) => file.toLowerCase().endsWith(ending));
    const kind = extname(file).toLowerCase() || "without an ending";
    if (!isWanted) others.set(kind, (others.get(kind) ?? 0) + 1);
    return isWanted;
  });
  if (files.length === 0)
    complain(`${displayName(folder)}: There is no ${alternatives(endings)} file below this folder.`);
  const kinds = [...others].sort((one, other) => other[1] - one[1]).map(([kind, count]) => `${count} ${kind}`);
  const more = kinds.length > MOST_KINDS ? `, and ${kinds.length - MOST_KINDS} more kinds` : "";
  if (kinds.length > 0)
    notes.push(
      `${displayName(folder)}: note: Not checked: ${kinds.slice(0, MOST_KINDS).join(", ")}${more}. To check a kind too, pass --ext with its ending.`,
    );
  return files;
}

/** Checks every file, and ends with the worst status among them. */
export async function check(invocation: Invocation): Promise<Exit> {
  const given = (invocation.flags.ext ?? []).flatMap((list) => list.toLowerCase().split(","));
  const endings = [...new Set(["xml", ...given].map((ending) => ending.trim().replace(/^\*?\.?/, ".")))];
  const notes: string[] = [];
  const tally = { worst: Exit.Success, files: 0, failed: 0 };
  for (const operand of invocation.operands) {
    let files: string[] = [];
    try {
      files =
        operand !== "-" && statSync(operand, { throwIfNoEntry: false })?.isDirectory()
          ? filesToCheck(operand, endings, notes)
          : [operand];
    } catch (error) {
      await reportFailure(error, operand);
    }
    if (files.length === 0) tally.worst = Exit.Usage;
    for (const file of files) {
      const status = await checkFile(file, invocation).catch((error) => reportFailure(error, file));
      tally.worst = Math.max(tally.worst, status);
      tally.files++;
      if (status !== Exit.Success) tally.failed++;
    }
  }
  notes.forEach(complain);
  if (tally.files > 1) await output.line(`${tally.files} files checked, ${tally.failed} failed.`);
  return tally.worst;
}
