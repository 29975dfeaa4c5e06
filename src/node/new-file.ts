import {
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

const DESCRIPTOR = new RegExp(String.raw`^/(?:dev|proc/${process.pid})/fd/(\d+)$`);

const namesFolder = (path: string): boolean => path.endsWith("/") || path.endsWith(sep);

/** Where a path leads: a file that may not exist yet, or one of this process's own descriptors. */
export function placeOf(path: string): string | number {
  if (!namesFolder(path)) statSync(path, { throwIfNoEntry: false }); // It throws for links that go round in a circle.
  for (let at = path; ;) {
    if (namesFolder(at)) return at;
    const folder = realpathSync.native(dirname(at));
    const file = join(folder, basename(at));
    const descriptor = DESCRIPTOR.exec(file);
    if (descriptor !== null) return Number(descriptor[1]);
    if (!lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
    const target = readlinkSync(file);
    at = isAbsolute(target) ? target : folder + sep + target;
  }
}

function writeAll(descriptor: number, bytes: Uint8Array, position: number | null = null): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at, bytes.length - at, position === null ? null : position + at);
    } catch (error) {
      // A pipe that does not block is full.
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function copyRange(from: number, to: number, start: number, end: number): void {
  const buffer = new Uint8Array(0x100000);
  for (let at = start; at < end; at += buffer.length)
    writeAll(to, buffer.subarray(0, readSync(from, buffer, 0, Math.min(buffer.length, end - at), at)), at);
}

/** Gives one open file the bytes of another. What it grows by is written first, so that a full disk leaves it as it was. */
function overwrite(from: number, to: number): void {
  const [size, oldSize] = [fstatSync(from).size, fstatSync(to).size];
  try {
    copyRange(from, to, oldSize, size);
  } catch (error) {
    ftruncateSync(to, oldSize);
    throw error;
  }
  copyRange(from, to, 0, Math.min(oldSize, size));
  ftruncateSync(to, size);
  fsyncSync(to);
}

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";

/** Runs an action that this process, or this file system, may not be allowed. False if so. */
function isAllowed(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (/^E(?:ACCES|PERM|ROFS|BUSY|INVAL|NOTSUP|NOSYS|XDEV)$/.test(codeOf(error))) return false;
    throw error;
  }
}

/** The files that are not yet whole. A program that ends leaves none of them behind. */
const unfinished = new Set<NewFile>();
const abandonAll = (): void => unfinished.forEach((file) => file.abandon());

/**
 * A file that is written beside its place and then renamed, so that it holds either what it did or all of the new bytes.
 * Where a rename is refused, or would lose the old file's owner or its other names, the bytes are copied into that.
 */
export class NewFile {
  /** Where the bytes go. */
  private descriptor: number | null = null;
  /** The path of that. Null for a device or a descriptor, which is written to directly. */
  private temporary: string | null = null;
  private replaces = false;
  private mayRename = true;

  constructor(private readonly place: string | number) {
    if (unfinished.size === 0) process.on("exit", abandonAll);
    unfinished.add(this);
    this.attempt(() => (typeof place === "number" ? (this.descriptor = place) : this.open(place)));
  }

  private open(place: string): void {
    const existing = namesFolder(place) ? null : statSync(place, { throwIfNoEntry: false });
    if (existing === undefined) this.openTemporary(dirname(place), 0o666);
    else if (existing?.isFile()) this.openOver(place, existing);
    else this.descriptor = openSync(place, "w");
  }

  private openOver(place: string, { uid, gid, mode, nlink }: Stats): void {
    closeSync(openSync(place, constants.O_WRONLY)); // It throws for a file that may not be written.
    this.replaces = true;
    const isBeside = isAllowed(() => this.openTemporary(dirname(place), 0o600));
    if (!isBeside) this.openTemporary(tmpdir(), 0o600);
    // The mode is set before the first write, which clears a setuid bit just where it would in the old file.
    const imitate = () => (fchownSync(this.descriptor!, uid, gid), fchmodSync(this.descriptor!, mode));
    this.mayRename = isBeside && nlink === 1 && isAllowed(imitate);
  }

  private openTemporary(folder: string, mode: number): void {
    const path = join(folder, `.${process.pid}-${Math.random().toString(36).slice(2)}.part`);
    this.descriptor = openSync(path, "wx+", mode);
    this.temporary = path;
  }

  /** A failure gives the file up. The error names the file that was asked for, and not the temporary one. */
  private attempt(action: () => unknown): void {
    try {
      action();
    } catch (error) {
      this.abandon();
      const failure = error as NodeJS.ErrnoException;
      const path = typeof this.place === "string" ? this.place : `/dev/fd/${this.place}`;
      if (failure.syscall !== undefined)
        Object.assign(failure, { path, message: `${failure.message.replace(/ '[^]*'$/, "")} '${path}'` });
      throw error;
    }
  }

  write(bytes: Uint8Array): void {
    this.attempt(() => writeAll(this.descriptor!, bytes));
  }

  finish(): undefined {
    this.attempt(() => {
      if (this.temporary !== null) this.putInPlace(this.descriptor!, this.temporary, this.place as string);
      this.abandon();
    });
  }

  private putInPlace(descriptor: number, temporary: string, place: string): void {
    const rename = () => (fsyncSync(descriptor), renameSync(temporary, place));
    if (!this.replaces) return rename();
    if (this.mayRename && isAllowed(rename)) return;
    const old = openSync(place, constants.O_WRONLY);
    try {
      overwrite(descriptor, old);
    } finally {
      closeSync(old);
    }
  }

  /** Closes what is open, and removes the temporary file if that is still there. */
  abandon(): void {
    const { descriptor, temporary } = this;
    this.descriptor = this.temporary = null;
    if (unfinished.delete(this) && unfinished.size === 0) process.off("exit", abandonAll);
    try {
      if (descriptor !== null && typeof this.place === "string") closeSync(descriptor);
    } finally {
      if (temporary !== null) rmSync(temporary, { force: true });
    }
  }
}
