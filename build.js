// Builds the code in dist/ from src/: npm run build. docs/architecture.md says which host gets which part.
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { build } from "rolldown";
import manifest from "./package.json" with { type: "json" };

const ENTRY_POINTS = {
  index: "src/index.ts",
  node: "src/node/index.ts",
  testing: "src/testing/index.ts",
  schema: "src/schema/index.ts",
};

/** These come as ES modules only, which Jest cannot require. The build for Node has a copy, with its licence. */
const COPIES = {
  "@exodus/bytes/encoding.js": { file: "encodings.cjs", licence: "@exodus/bytes/LICENSE" },
  "character-entities": { file: "html-entities.cjs", licence: "character-entities/license" },
};

/**
 * The files of the build for Node, and the source files in each. The first match counts. "reader" is all that it takes
 * to read the nodes of a text, and each of the others is loaded when its code is first needed.
 */
const PARTS = {
  reader: /^(?:dom\/(?:create-reader|xml-node-reader|nodes)|schema\/errors)/,
  bytes: /^text\/decode\/(?!text-source)/,
  dtd: /^text\/dtd\//,
  streams: /^text\/(?:source\/(?:stream-source|taps)|window\/record-hold)/,
  errors: /^(?:text\/scan\/error-report|reader\/describe\.)/,
  markup: /^reader\/(?:markup|describe-node)/,
  content: /^(?:convert\/|reader\/(?:content|binary|value|node-text|loops|navigation))/,
  objects: /^objects\//,
  dom: /^dom\//,
  xpath: /^xpath\//,
  validation: /^schema\/(?!index|errors)/,
};
const IN_READER = /^(?:packages|host|core|reader|text)\//;

function partOf(id) {
  const file = relative("src", id).replaceAll(sep, "/");
  return Object.keys(PARTS).find((part) => PARTS[part].test(file)) ?? (IN_READER.test(file) ? "reader" : null);
}

const ON_DEMAND = resolve("src/packages/on-demand.ts");
const isPackage = (id) => /^(?:node:|[@a-z][^:]*$)/.test(id) && !id.startsWith("src/");
const common = {
  transform: { target: "es2022" },
  optimization: { inlineConst: true },
  checks: { pluginTimings: false },
};
const comments = { jsdoc: false, annotation: true, legal: true };

/** For bundlers: one ES module for each source file, so that they can drop what is not used. */
const modules = {
  ...common,
  input: [...Object.values(ENTRY_POINTS), "src/host/node.ts", "src/host/web.ts"],
  external: (id) => id === "#host" || isPackage(id),
  output: { dir: "dist/esm", preserveModules: true, preserveModulesRoot: "src", sourcemap: true, comments },
};

const packagesOnDemand = {
  name: "packages-on-demand",
  resolveId(id) {
    if (id === "#host") return resolve("src/host/node.ts");
    if (id.endsWith("/packages/index.js")) return ON_DEMAND;
    if (id in COPIES) return { id: `./${COPIES[id].file}`, external: true };
    return isPackage(id) ? { id, external: true } : null;
  },
};

/** The parts that another always needs, beside "reader". It loads these at once, and calls them directly. */
const NEEDS = { xpath: ["dom"], objects: ["content"], validation: ["content"] };

const NOTE_IMPORT = 'Symbol.for("xml-node-reader: imported")';
const isLazy = (part) => part !== "reader" && part in PARTS;

/**
 * Each copy of "reader" makes its own instance of a part. A test runner may empty its module cache between the two
 * loads.
 */
const PART_LOADER = `
const parts = {};
exports.loadPart = (name, load) => {
  if (!(name in parts)) {
    const create = load();
    create((parts[name] = {}), exports);
  }
  return parts[name];
};`;

/** Rewrites the `line` in the file `name` that requires `part`, and each use of what it gives. */
function linkPart(code, name, [line, variable, path, part]) {
  const uses = new RegExp(`\\b${variable}\\.(?!loadPart)([\\w$]+)`, "g");
  const load = `${name === "reader" ? "exports" : "require_reader"}.loadPart("${part}", () => require(${path}))`;
  if (part === "reader" || NEEDS[name]?.includes(part)) {
    if (!isLazy(name)) return code;
    const names = [...new Set(Array.from(code.matchAll(uses), ([, used]) => `${used}: ${part}$${used}`))];
    const binding = `const { ${names.join(", ")} } = ${part === "reader" ? variable : load};`;
    const linked = code.replace(uses, `${part}$$$1`);
    if (part !== "reader") return linked.replace(line, () => binding);
    return `${linked.replace(line, () => `module.exports = (function (exports, ${variable}) { ${binding}`)}\n});`;
  }
  // An export cannot wait, so a function of the same name stands in. Only "reader" exports anything but functions.
  const standIn = (whole, exported) =>
    name in ENTRY_POINTS
      ? `exports.${exported} = function ${exported}(...args) { return ${variable}.${exported}(...args); };`
      : whole;
  return code
    .replace(line, `let ${part}Part; const load_${part} = () => (${part}Part ??= ${load});`)
    .replace(new RegExp(`^exports\\.(\\w+) = ${variable}\\.\\w+;$`, "gm"), standIn)
    .replace(new RegExp(`\\bnew (${variable}\\.[\\w$]+)`, "g"), "new ($1)")
    .replace(uses, `load_${part}().$1`);
}

/** Makes each part wait for its first use. Every line stays where it is, so the source map holds. */
const partsOnDemand = {
  name: "parts-on-demand",
  renderChunk(original, { name }) {
    let code = original
      // V8 compiles a constant into the code that uses it, which it does neither for a variable nor through a getter.
      .replace(/^var ([\w$]+) = class\b/gm, "const $1 = class")
      .replace(
        /^Object\.defineProperty\(exports, ['"]([\w$]+)['"], \{\s+enumerable: true,\s+get: function ?\(\) \{\s+return ([\w$]+);\s+\}\s+\}\);/gm,
        "exports.$1 = $2;",
      );
    for (const found of original.matchAll(/^const (require_\w+) = require\((["'][./a-z]*\/(\w+)\.cjs["'])\);$/gm)) {
      if (found[3] in PARTS) code = linkPart(code, name, found);
    }
    if (name === "reader") code += PART_LOADER;
    // An assignment, since Vitest runs a linked package with an `exports` that takes nothing else.
    if (name in ENTRY_POINTS) code += `\nexports[${NOTE_IMPORT}] = require_reader.noteImport;`;
    // Node reads and compiles a file faster when it is all ASCII. The other characters all stand in strings.
    const escape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return { code: code.replace(/[\u0080-\uFFFF]/g, escape), map: null };
  },
};

/** Writes the files through which `import` reaches the CommonJS build, so that Node has one copy of each class. */
const importEntryPoints = {
  name: "import-entry-points",
  generateBundle(_, bundle) {
    const write = (fileName, source) => this.emitFile({ type: "asset", fileName, source });
    for (const name of Object.keys(ENTRY_POINTS)) {
      const [folder, up] = name === "index" ? ["", "./"] : [`${name}/`, "../"];
      const exported = bundle[`cjs/${name}.cjs`].exports.join(", ");
      write(
        `${folder}index.js`,
        `import library from "${up}cjs/${name}.cjs";\n\nlibrary[${NOTE_IMPORT}]();\n\nexport const { ${exported} } = library;\n`,
      );
      write(`${folder}index.d.ts`, `export * from "${up}types/${folder}index.js";\n`);
    }
    for (const folder of ["cli", "types"]) write(`${folder}/package.json`, '{ "type": "commonjs" }\n');
  },
};

/** For Node: a few CommonJS files, which load each other and each dependency on first use. */
const commonJs = {
  ...common,
  input: { ...ENTRY_POINTS, reader: ON_DEMAND, cli: "src/cli/main.ts" },
  platform: "node",
  preserveEntrySignatures: "allow-extension",
  transform: { ...common.transform, define: { PACKAGE_VERSION: JSON.stringify(manifest.version) } },
  plugins: [packagesOnDemand, partsOnDemand, importEntryPoints],
  output: {
    dir: "dist",
    format: "cjs",
    strict: true,
    entryFileNames: ({ name }) => (name === "cli" ? "cli/main.js" : "cjs/[name].cjs"),
    chunkFileNames: "cjs/[name].cjs",
    dynamicImportInCjs: false,
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: partOf }] },
    sourcemap: true,
    comments,
  },
};

const copies = Object.entries(COPIES).map(([input, { file, licence }]) => ({
  input,
  platform: "node",
  // Jest's jsdom has no `TextDecoder`, and a program may have a `Buffer` of its own. So a copy gets Node's, not the
  // globals.
  transform: {
    inject: {
      TextDecoder: ["node:util", "TextDecoder"],
      TextEncoder: ["node:util", "TextEncoder"],
      Buffer: ["node:buffer", "Buffer"],
    },
    define: { globalThis: "nodeGlobals" },
  },
  output: {
    file: `dist/cjs/${file}`,
    format: "cjs",
    strict: true,
    intro:
      'const nodeGlobals = { Buffer: require("node:buffer").Buffer, TextDecoder: require("node:util").TextDecoder, TextEncoder: require("node:util").TextEncoder, process };',
    banner: `/*! ${input}\n\n${readFileSync(`node_modules/${licence}`)}*/`,
  },
}));

// The declarations of files that still exist stay, so that `tsc` has nothing to do while the source is unchanged.
const isKept = (file) => file.startsWith("types") && existsSync(file.replace("types", "src").replace(".d.ts", ".ts"));
for (const file of existsSync("dist") ? readdirSync("dist", { recursive: true }) : []) {
  if (!isKept(file)) rmSync(join("dist", file), { recursive: true, force: true });
}
await build([modules, commonJs, ...copies]);
