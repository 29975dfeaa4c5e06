export { editDocument } from "./edit-document.js";
export { XmlEditor } from "./editor.js";
export type { XmlMarkup } from "./markup.js";
export type { XmlEditOptions, XmlEditorOptions, XmlTarget, XmlUpdateOptions } from "./options.js";
export { rewrite } from "./stream/rewrite.js";
export { split, type XmlSplitOptions } from "./stream/split.js";
export { xml } from "./xml-tag.js";
