import type { loadWriting as load } from "./writing.js";

/** Loads the writer, which a program that only opens files should not wait for. */
// eslint-disable-next-line @typescript-eslint/no-require-imports -- Only `require` loads in a synchronous call.
export const loadWriting: typeof load = () => require("./file-writer.cjs") as ReturnType<typeof load>;
