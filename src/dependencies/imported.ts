// What the entry points for `import` in Node use beside the public names.
export { noteImport } from "./on-demand.js";
