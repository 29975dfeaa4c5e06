import { randomUUID } from "node:crypto";
import {
  chmodSync,
  createWriteStream,
  existsSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { quote } from "../core/strings.js";
import { type Invocation, UsageError } from "./arguments.js";
import { complain, Exit } from "./failures.js";
import { scanning } from "./input.js";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Writes beside the file and then renames, so that the path holds either what it did or all of the new bytes. */
async function save(chunks: AsyncIterable<Uint8Array>, path: string): Promise<void> {
  if (path === "-") return pipeline(chunks, process.stdout, { end: false });
  const existing = statSync(path, { throwIfNoEntry: false });
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(path));

  const target = existing ? realpathSync(path) : path;
  const temporary = join(realpathSync(dirname(target)), `.${randomUUID()}.part`);
  const interrupt = (signal: NodeJS.Signals): void => {
    rmSync(temporary, { force: true });
    process.kill(process.pid, signal);
  };
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await pipeline(chunks, createWriteStream("", { fd: openSync(temporary, "wx", existing?.mode) }));
    if (existing) chmodSync(temporary, existing.mode);
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

export async function extract({ operands: [element, file], flags, settings }: Invocation): Promise<Exit> {
  const path = flags.output;
  if (!path) throw new UsageError("extract needs --output PATH.");
  if (element === "") throw new UsageError("The element name is empty.");
  if (path === "-" && process.stdout.isTTY) throw new UsageError("Binary content is not written to a terminal.");
  if (existsSync(path) && existsSync(file) && realpathSync(path) === realpathSync(file)) {
    throw new UsageError("The output would overwrite the document itself.");
  }
  return scanning(file, settings, async (reader) => {
    if (!(await reader.readToFollowingAsync(element))) {
      complain(`${file}: There is no element ${quote(element)}. If it has a prefix, include that.`);
      return Exit.Failure;
    }
    await save(reader.binaryChunksAsync(flags.hex ? "hexBinary" : "base64Binary"), path);
    return Exit.Success;
  });
}
