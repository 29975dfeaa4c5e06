export { type Backend, backends } from "./backends.js";
export { checkBackend } from "./check-backend.js";
export { assertSameNodes, trace } from "./trace.js";
