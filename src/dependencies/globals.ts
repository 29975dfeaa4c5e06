// Stand-ins for the globals of these names, which a bundled copy of a dependency gets.

const { Buffer } = process.getBuiltinModule("node:buffer");
const { TextDecoder, TextEncoder } = process.getBuiltinModule("node:util");
const nodeGlobals = { Buffer, TextDecoder, TextEncoder, process };

export { Buffer, nodeGlobals as globalThis, TextDecoder, TextEncoder };
