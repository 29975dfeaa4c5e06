import { randomUUID } from "node:crypto";
import {
  chmodSync,
  createWriteStream,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { literal } from "../core/strings.js";
import { isSameFile } from "../node/file-chunks.js";
import { UsageError } from "./arguments.js";
import { output } from "./output.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const DESCRIPTOR = new RegExp(String.raw`^/(?:dev|proc/${process.pid})/fd/(\d+)$`);

/** Where a path leads: a file that may not exist yet, or one of this process's own descriptors. */
export function destinationOf(path: string): string | number {
  if (path === "-") return 1;
  statSync(path, { throwIfNoEntry: false }); // It throws for links that go round in a circle.
  for (let at = path; ;) {
    const folder = realpathSync.native(dirname(at));
    const file = join(folder, basename(at));
    const descriptor = DESCRIPTOR.exec(file);
    if (descriptor !== null) return Number(descriptor[1]);
    if (!lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
    const target = readlinkSync(file);
    at = isAbsolute(target) ? target : folder + sep + target;
  }
}

/** A file is written beside its place and then renamed, so that it holds either what it did or all of the new bytes. */
export async function save(chunks: AsyncIterable<Uint8Array>, destination: string | number): Promise<void> {
  if (destination === 1) return pipeline(chunks, output.stream, { end: false });
  if (typeof destination === "number")
    return pipeline(chunks, createWriteStream("", { fd: destination, autoClose: false }));
  const existing = statSync(destination, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(destination));

  const temporary = join(dirname(destination), `.${randomUUID()}.part`);
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(temporary, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await pipeline(chunks, createWriteStream("", { fd: openSync(temporary, "wx", existing?.mode) }));
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, destination);
  } finally {
    rmSync(temporary, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

/** Throws if writing there would replace one of the files that are read, under whatever name. */
export function refuseOverwrite(destination: string | number, inputs: readonly string[]): void {
  const target = typeof destination === "string" ? statSync(destination, { throwIfNoEntry: false }) : undefined;
  const input = inputs.find(
    (path) => target?.isFile() && path !== "-" && isSameFile(target, statSync(path, { throwIfNoEntry: false })),
  );
  if (input !== undefined)
    throw new UsageError(`The output would overwrite the input ${literal(input)}. Give another --output.`);
}
