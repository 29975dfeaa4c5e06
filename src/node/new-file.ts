import {
  chmodSync,
  closeSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, isAbsolute, join, sep } from "node:path";

const DESCRIPTOR = new RegExp(String.raw`^/(?:dev|proc/${process.pid})/fd/(\d+)$`);

/** Where a path leads: a file that may not exist yet, or one of this process's own descriptors. */
export function placeOf(path: string): string | number {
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

/** The files that are not yet whole. A program that ends leaves none of them behind. */
const unfinished = new Set<NewFile>();
const abandonAll = (): void => unfinished.forEach((file) => file.abandon());

/** A file that is written beside its place and then renamed, so that it holds either what it did or all of the new bytes. */
export class NewFile {
  private descriptor: number | null;
  /** The file that is being written. Null for a device or a descriptor, which is written to directly. */
  private readonly temporary: string | null;
  private readonly mode: number | undefined;

  constructor(private readonly place: string | number) {
    const existing = typeof place === "string" ? statSync(place, { throwIfNoEntry: false }) : undefined;
    const isDirect = typeof place === "number" || existing?.isFile() === false;
    this.temporary = isDirect
      ? null
      : join(dirname(place), `.${process.pid}-${Math.random().toString(36).slice(2)}.part`);
    this.mode = existing?.mode;
    this.descriptor =
      typeof place === "number" ? place : openSync(this.temporary ?? place, isDirect ? "w" : "wx", this.mode);
    if (unfinished.size === 0) process.on("exit", abandonAll);
    unfinished.add(this);
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length;) {
      try {
        at += writeSync(this.descriptor!, bytes, at);
      } catch (error) {
        // A pipe that does not block is full.
        if ((error as { code?: string }).code !== "EAGAIN") throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }

  finish(): undefined {
    this.close();
    if (this.temporary === null) return;
    if (this.mode !== undefined) chmodSync(this.temporary, this.mode);
    renameSync(this.temporary, this.place as string);
  }

  abandon(): void {
    try {
      this.close();
    } finally {
      if (this.temporary !== null) rmSync(this.temporary, { force: true });
    }
  }

  private close(): void {
    const { descriptor } = this;
    this.descriptor = null;
    if (unfinished.delete(this) && unfinished.size === 0) process.off("exit", abandonAll);
    if (descriptor !== null && typeof this.place === "string") closeSync(descriptor);
  }
}
