import { writerToFile } from "./file-writer.js";

/** The form for bundlers. For Node, build.js puts in its place one that loads on first use. */
export const loadWriting = (): { writerToFile: typeof writerToFile } => ({ writerToFile });
