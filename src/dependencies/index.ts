// The dependencies, each behind a function. This is the form for bundlers, which drop the ones that nothing calls.
// The build for Node puts on-demand.ts in its place.
export { loadDecimal } from "./decimal.js";
export { loadEncodings } from "./encodings.js";
export { loadHtmlEntities } from "./html-entities.js";
export { loadXmldom } from "./xmldom.js";
export { loadXPath } from "./xpath.js";
