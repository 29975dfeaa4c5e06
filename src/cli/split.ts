import { NotSupportedError } from "../core/errors.js";
import { quote } from "../core/strings.js";
import { split as splitSource } from "../edit/stream/split.js";
import { type Invocation, UsageError } from "./arguments.js";
import { editorOptions } from "./edit.js";
import { Exit } from "./failures.js";
import { chunksOf } from "./input.js";
import { destinationOf, refuseOverwrite, saving } from "./save.js";

/** Where a part's number goes in the pattern, with the least number of digits. */
const NUMBER = /%(0\d+)?d/g;

/** Writes each part to a file of its own, numbered from 1. */
export async function split(invocation: Invocation): Promise<Exit> {
  const { operands, flags, settings } = invocation;
  const [[expression, file], { output: pattern = "", records = "" }] = [operands, flags];
  if (!/^[1-9]\d{0,14}$/.test(records))
    throw new UsageError(`split needs --records and a whole number from 1 up${records && `, not ${quote(records)}`}.`);
  if (pattern.search(NUMBER) < 0) throw new UsageError("split needs an --output with %d in it, such as part-%d.xml.");
  const options = { ...editorOptions(invocation, file), records: Number(records) };
  let serial = 0;
  try {
    for await (const part of splitSource(chunksOf(file, settings), expression, options)) {
      const number = String(++serial);
      const destination = destinationOf(
        pattern.replace(NUMBER, (_, width = "0") => number.padStart(Number(width), "0")),
      );
      refuseOverwrite(destination, [file]);
      await saving(destination, async (write) => void (await write(part)));
    }
  } catch (error) {
    throw error instanceof NotSupportedError ? new UsageError(error.message) : error;
  }
  return Exit.Success;
}
