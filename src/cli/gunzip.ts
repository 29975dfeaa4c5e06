import { crc32, createInflateRaw } from "node:zlib";
import { isGzip } from "./is-gzip.js";

// RFC 1952. Node's own Gunzip takes bytes after the data for a broken header, and then drops the last of what it has inflated.

/** How many bytes are inflated at a time. They can grow a thousandfold. */
const SLICE = 0x4000;

const enum Flag {
  HeaderCheck = 2,
  Extra = 4,
  Name = 8,
  Comment = 16,
}

/** An error with a code like zlib's own. */
const damaged = (message: string, code = "Z_DATA_ERROR"): Error => Object.assign(new Error(message), { code });

/** Chunks, from which any number of bytes can be taken. */
class Bytes {
  held: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** Waits until `count` bytes are held. False if the input ends first. */
  async has(count: number): Promise<boolean> {
    for (let next; this.held.length < count && !(next = await this.chunks.next()).done;)
      this.held = Buffer.concat([this.held, next.value]);
    return this.held.length >= count;
  }

  async take(count: number): Promise<Buffer> {
    if (!(await this.has(count))) throw damaged("unexpected end of file");
    const taken = this.held.subarray(0, count);
    this.held = this.held.subarray(count);
    return taken;
  }
}

async function passHeader(bytes: Bytes): Promise<void> {
  const [, , method, flags] = await bytes.take(10);
  if (method !== 8) throw damaged("unknown compression method");
  if (flags & Flag.Extra) await bytes.take((await bytes.take(2)).readUInt16LE());
  for (const text of [Flag.Name, Flag.Comment]) while (flags & text && (await bytes.take(1))[0] !== 0);
  if (flags & Flag.HeaderCheck) await bytes.take(2);
}

async function* member(bytes: Bytes): AsyncGenerator<Buffer> {
  await passHeader(bytes);
  const inflate = createInflateRaw({ chunkSize: 4 * SLICE });
  const parts: Buffer[] = [];
  let settle: (error?: Error | null) => void;
  inflate.on("data", (part: Buffer) => parts.push(part)).on("error", (error) => settle(error));
  let [check, length, written] = [0, 0, 0];
  try {
    // The inflater takes no more input once its data has ended.
    while (inflate.bytesWritten === written) {
      if (!(await bytes.has(1))) throw damaged("unexpected end of file");
      const slice = bytes.held.subarray(0, SLICE);
      const failure = await new Promise<Error | null | undefined>((resolve) =>
        inflate.write(slice, (settle = resolve)),
      );
      bytes.held = bytes.held.subarray(inflate.bytesWritten - written);
      written += slice.length;
      for (const part of parts.splice(0)) {
        [check, length] = [crc32(part, check), (length + part.length) % 2 ** 32];
        yield part;
      }
      if (failure) throw failure;
    }
  } finally {
    inflate.destroy();
  }
  const trailer = await bytes.take(8);
  if (trailer.readUInt32LE(0) !== check || trailer.readUInt32LE(4) !== length) throw damaged("incorrect data check");
}

/**
 * Yields the data of every gzip member, and only then throws for anything wrong that follows. Zeros after the last
 * member are padding.
 */
export async function* gunzipped(chunks: AsyncIterator<Buffer>, ignoresLeftovers: boolean): AsyncGenerator<Buffer> {
  const bytes = new Bytes(chunks);
  do yield* member(bytes);
  while ((await bytes.has(2)) && isGzip(bytes.held));
  if (!ignoresLeftovers && (await bytes.has(1)) && bytes.held[0] !== 0)
    throw damaged(
      "Other bytes follow the gzip data. If they are leftovers, pass --tolerate trailingContent",
      "Z_LEFTOVERS",
    );
}
