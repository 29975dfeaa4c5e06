export { catalogResolver } from "./catalog/resolver.js";
export { createFile } from "./create-file.js";
export type { FilePaths, UrlLike } from "./files.js";
export { folderResolver } from "./folder-resolver.js";
export { openFile } from "./open-file.js";
export { openSchema, type XmlSchemaFileOptions } from "./open-schema.js";
