export { folderResolver } from "./folder-resolver.js";
export { openFile } from "./open-file.js";
export type { UrlLike } from "./open-file.js";
