import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { runAsync } from "../reader/steps.js";
import type { Invocation } from "./arguments.js";
import { Exit, reportFailure } from "./failures.js";
import { scanning } from "./input.js";

async function readToEnd(reader: XmlReader): Promise<Exit> {
  await runAsync(walkOf(reader), (walk) => () => {
    while (walk.advance());
  });
  return Exit.Success;
}

/** Checks every file, and ends with the worst status among them. */
export async function check({ operands, settings }: Invocation): Promise<Exit> {
  let worst = Exit.Success;
  for (const file of operands) {
    const status = await scanning(file, settings, readToEnd).catch((error) => reportFailure(error, file));
    if (status > worst) worst = status;
  }
  return worst;
}
