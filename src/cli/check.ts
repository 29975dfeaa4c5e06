import type { XmlError } from "../core/errors.js";
import type { XmlReaderSettings } from "../core/settings.js";
import { runAsync } from "../reader/walk/steps.js";
import { walkOf } from "../reader/xml-reader.js";
import type { Invocation } from "./arguments.js";
import { Exit, reportError, reportFailure } from "./failures.js";
import { scanning } from "./input.js";

async function checkFile(file: string, settings: XmlReaderSettings): Promise<Exit> {
  let status = Exit.Success;
  const onValidationError = (error: XmlError): void => {
    status = Exit.Failure;
    reportError(error, file);
  };
  await scanning(file, settings.schema ? { ...settings, onValidationError } : settings, (reader) =>
    runAsync(walkOf(reader), (walk) => () => {
      while (walk.advance());
    }),
  );
  return status;
}

/** Checks every file, and ends with the worst status among them. */
export async function check({ operands, settings }: Invocation): Promise<Exit> {
  let worst = Exit.Success;
  for (const file of operands) {
    const status = await checkFile(file, settings).catch((error) => reportFailure(error, file));
    if (status > worst) worst = status;
  }
  return worst;
}
