// What the copy of a dependency gets in place of the globals of these names.

const { Buffer } = process.getBuiltinModule("node:buffer");
const { TextDecoder, TextEncoder } = process.getBuiltinModule("node:util");
const nodeGlobals = { Buffer, TextDecoder, TextEncoder, process };

export { Buffer, nodeGlobals as globalThis, TextDecoder, TextEncoder };
