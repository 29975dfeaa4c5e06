import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { XmlError } from "../core/errors.js";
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

/** The XML files below a folder, in order. Links to folders are not followed, since they can go round in a circle. */
function xmlFilesIn(top: string): string[] {
  const files: string[] = [];
  const folders = [top];
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else if (/\.xml$/i.test(entry.name)) files.push(join(folder, entry.name));
    }
  }
  return files.sort();
}

/** Checks every file, and ends with the worst status among them. */
export async function check(invocation: Invocation): Promise<Exit> {
  const tally = { worst: Exit.Success, files: 0, failed: 0 };
  for (const operand of invocation.operands) {
    let files: string[] = [];
    try {
      files =
        operand !== "-" && statSync(operand, { throwIfNoEntry: false })?.isDirectory()
          ? xmlFilesIn(operand)
          : [operand];
      if (files.length === 0) complain(`${displayName(operand)}: There is no .xml file below this folder.`);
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
  if (tally.files > 1) await output.line(`${tally.files} files checked, ${tally.failed} failed.`);
  return tally.worst;
}
