import { printable } from "../core/strings.js";

/** Milliseconds before the first update, so that a short run shows none, and between updates. */
const DELAY = 1000;
const INTERVAL = 200;
const ERASE_LINE = "\r\x1b[K";

let isShown = false;

export function clearProgress(): void {
  if (isShown) process.stderr.write(ERASE_LINE);
  isShown = false;
}

/** Passes chunks on, and shows how many bytes have passed when standard error is a terminal. `size` may be 0. */
export async function* withProgress(chunks: AsyncIterable<Buffer>, name: string, size: number): AsyncGenerator<Buffer> {
  let due = Date.now() + DELAY;
  let bytes = 0;
  try {
    for await (const chunk of chunks) {
      bytes += chunk.length;
      if (Date.now() >= due && process.stderr.isTTY) {
        const share = size > 0 ? ` (${Math.floor((100 * bytes) / size)}%)` : "";
        process.stderr.write(`${ERASE_LINE}${printable(name).slice(-40)}: ${(bytes / 1e6).toFixed(0)} MB${share}`);
        isShown = true;
        due = Date.now() + INTERVAL;
      }
      yield chunk;
    }
  } finally {
    clearProgress();
  }
}
