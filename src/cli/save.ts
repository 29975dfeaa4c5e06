import { once } from "node:events";
import { statSync } from "node:fs";
import { literal } from "../core/strings.js";
import { isSameFile } from "../node/file-chunks.js";
import { NewFile, placeOf } from "../node/new-file.js";
import { UsageError } from "./arguments.js";
import { output } from "./output.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** As {@link placeOf}, but "-" stands for the standard output. */
export const destinationOf = (path: string): string | number => (path === "-" ? 1 : placeOf(path));

/** Has `produce` write to a destination. A file appears only if that succeeds, is not interrupted, and does not give false. */
export async function saving(
  destination: string | number,
  produce: (write: (bytes: Uint8Array) => unknown) => Promise<boolean | void>,
): Promise<void> {
  if (destination === 1)
    return void (await produce((bytes) => output.stream.write(bytes) || once(output.stream, "drain")));
  const file = new NewFile(destination);
  const interrupt = (signal: NodeJS.Signals): void => {
    file.abandon();
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    if ((await produce((bytes) => file.write(bytes))) !== false) file.finish();
  } finally {
    file.abandon();
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

export function save(chunks: AsyncIterable<Uint8Array>, destination: string | number): Promise<void> {
  return saving(destination, async (write) => {
    for await (const chunk of chunks) await write(chunk);
  });
}

/** Throws if writing there would replace one of the files that are read, under whatever name. */
export function refuseOverwrite(
  destination: string | number,
  inputs: readonly string[],
  advice = "Give another --output.",
): void {
  const target = typeof destination === "string" ? statSync(destination, { throwIfNoEntry: false }) : undefined;
  const input = inputs.find(
    (path) => target?.isFile() && path !== "-" && isSameFile(target, statSync(path, { throwIfNoEntry: false })),
  );
  if (input !== undefined) throw new UsageError(`The output would overwrite the input ${literal(input)}. ${advice}`);
}
