import { writerToFile } from "./file-writer.js";

/** The form for bundlers. The build for Node puts writing-on-demand.ts in its place. */
export const loadWriting = (): { writerToFile: typeof writerToFile } => ({ writerToFile });
