import { loadHtmlEntities } from "../dependencies/index.js";

/** HTML's named characters, such as `nbsp` and `eacute`, for the `entities` setting. */
export const htmlEntities: Readonly<Record<string, string>> = /* @__PURE__ */ loadHtmlEntities();
