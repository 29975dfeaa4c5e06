export { type Backend, backends } from "./backends.js";
export { assertSameNodes, trace } from "./trace.js";
