// Builds the code in dist/ from src/: npm run build. docs/architecture.md says which host gets which part.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { decode, encode } from "@jridgewell/sourcemap-codec";
import { build } from "rolldown";
import manifest from "./package.json" with { type: "json" };

const ENTRY_POINTS = {
  index: "src/index.ts",
  node: "src/node/index.ts",
  testing: "src/testing/index.ts",
  schema: "src/schema/index.ts",
  writer: "src/writer/index.ts",
  edit: "src/edit/index.ts",
};

/** These come as ES modules only, which Jest cannot require. The build for Node has a copy, with its licence. */
const COPIES = {
  "@exodus/bytes/encoding.js": { file: "encodings.cjs", licence: "@exodus/bytes/LICENSE" },
  "character-entities": { file: "html-entities.cjs", licence: "character-entities/license" },
};

const common = { optimization: { inlineConst: true }, checks: { pluginTimings: false } };
const isPackage = (id) => /^[@a-z][^:]*$/.test(id) && !id.startsWith("src/");

/** For bundlers: one ES module for each source file, so that they can drop what is not used. */
const modules = {
  ...common,
  input: [...Object.values(ENTRY_POINTS), "src/host/node.ts", "src/host/web.ts"],
  external: (id) => /^(?:#host|node:)/.test(id) || isPackage(id),
  transform: { target: "es2022" },
  output: { dir: "dist/esm", preserveModules: true, preserveModulesRoot: "src", comments: { jsdoc: false } },
};

/** Test runners mock `fs` through `require`, but a user's bundle that is an ES module has none. */
const builtIns = {
  name: "built-ins",
  resolveId: (id, importer) =>
    id.startsWith("node:") && /src[\\/]node[\\/]|node_modules/.test(importer) ? `\0${id}.cjs` : null,
  load(id) {
    const name = /^\0(node:.*)\.cjs$/.exec(id)?.[1];
    return (
      name &&
      `try { module.exports = require("${name}") } catch { module.exports = process.getBuiltinModule("${name}") }`
    );
  },
};

/**
 * Parts of the library that a program which only reads should not wait for. Each source file here has one function, which gives
 * its part. For Node it is replaced by one that requires that part's file when it is first called.
 */
const ON_DEMAND = {
  "./compiler.js": ["loadCompiler", "./schema.cjs"],
  "./writing.js": ["loadWriting", "./file-writer.cjs"],
  "./formatter.js": ["loadFormatter", "./formats.cjs"],
};

function standIn([name, file]) {
  return `let loaded; export const ${name} = () => (loaded ??= require(${JSON.stringify(file)}));`;
}

/** Bun's bundler names each wrapper `require_…` after its file, and a variable of that name inside would hide it. */
const ownNames = {
  name: "own-names",
  renderChunk: (code) => ({ code: code.replace(/\brequire_(?=\w)/g, "part_of_"), map: null }),
};

const forNode = {
  name: "for-node",
  resolveId(id, importer) {
    if (id === "#host") return resolve("src/host/node.ts");
    if (id.endsWith("/dependencies/index.js")) return resolve("src/dependencies/on-demand.ts");
    if (id in ON_DEMAND) return resolve(dirname(importer), "on-demand", id);
    if (id in COPIES) return { id: `./${COPIES[id].file}`, external: true };
    return isPackage(id) || /^\.\/(?:schema|formats|file-writer)\.cjs$/.test(id) ? false : null;
  },
  load: (id) => (/[\\/]on-demand[\\/]/.test(id) ? standIn(ON_DEMAND[`./${basename(id)}`]) : null),
};

/**
 * For Node. The entry files hold next to nothing, since `import` has Node scan each for its exports. The library's file
 * counts as one more entry point, which spares it a getter for each export.
 */
const commonJs = {
  ...common,
  input: {
    ...ENTRY_POINTS,
    library: "src/dependencies/on-demand.ts",
    imported: "src/dependencies/imported.ts",
    formats: "src/convert/format.ts",
    "file-writer": "src/node/file-writer.ts",
    cli: "src/cli/main.ts",
  },
  platform: "node",
  makeAbsoluteExternalsRelative: false,
  preserveEntrySignatures: "allow-extension",
  transform: { target: "es2022", define: { PACKAGE_VERSION: JSON.stringify(manifest.version) } },
  plugins: [builtIns, forNode, ownNames],
  output: {
    dir: "dist",
    format: "cjs",
    strict: true,
    charset: "ascii",
    entryFileNames: ({ name }) => (name === "cli" ? "cli/main.js" : "cjs/[name].cjs"),
    chunkFileNames: "cjs/[name].cjs",
    dynamicImportInCjs: false,
    codeSplitting: {
      groups: [
        {
          name: "library",
          test: /src[\\/](?!(?:cli|node|schema|xsd-regex|writer|edit|testing|index|dependencies.imported|convert.format)\b)/,
        },
        { name: "files", test: /src[\\/]node[\\/](?!index|file-writer|new-file)/ },
        { name: "patterns", test: /src[\\/]xsd-regex[\\/]/ },
        { name: "formats", test: /src[\\/]convert[\\/]format\b/ },
        { name: "writing", test: /src[\\/]writer[\\/](?!index)/ },
        { name: "editing", test: /src[\\/]edit[\\/](?!index)/ },
        { name: "validation", test: /src[\\/]schema[\\/](?!index)/ },
      ],
    },
    // The entry points for `import` take the library's exports by name.
    minifyInternalExports: false,
    // Less to parse at each start. Lines and the names of functions stay, for stack traces.
    minify: { compress: false, mangle: { toplevel: false, keepNames: true }, codegen: { removeWhitespace: false } },
    sourcemap: true,
    sourcemapExcludeSources: true,
    comments: { jsdoc: false },
  },
};

// Jest's jsdom has no `TextDecoder`, and a program may have a `Buffer` of its own. So a copy gets Node's.
const copies = Object.entries(COPIES).map(([input, { file, licence }]) => ({
  input,
  platform: "node",
  plugins: [builtIns],
  transform: {
    inject: Object.fromEntries(
      ["TextDecoder", "TextEncoder", "Buffer", "globalThis"].map((name) => [
        name,
        [resolve("src/dependencies/globals.ts"), name],
      ]),
    ),
  },
  output: {
    file: `dist/cjs/${file}`,
    format: "cjs",
    strict: true,
    banner: `/*! ${input}\n\n${readFileSync(`node_modules/${licence}`)}*/`,
  },
}));

rmSync("dist", { recursive: true, force: true });
const [, { output }] = await build([modules, commonJs, ...copies]);

// A stack trace needs only the line of the source. Columns and names would be four fifths of each map.
for (const { fileName } of output.filter(({ fileName }) => fileName.endsWith(".map"))) {
  const map = JSON.parse(readFileSync(`dist/${fileName}`, "utf8"));
  const lines = decode(map.mappings).map((segments) =>
    segments.filter((segment, at) => segment[2] !== segments[at - 1]?.[2]).map((segment) => segment.slice(0, 4)),
  );
  writeFileSync(`dist/${fileName}`, JSON.stringify({ ...map, names: [], mappings: encode(lines) }));
}

// `import` passes on the CommonJS build, so that there is one copy of each class. Tools get a form that they can follow.
// Node itself gets one that spares it the scan and, for the main entry point, every file but one.
// Each names the other in code that never runs, since a tracer such as @vercel/nft may choose otherwise than Node.
for (const name of Object.keys(ENTRY_POINTS)) {
  const { exports } = output.find(({ fileName }) => fileName === `cjs/${name}.cjs`);
  const write = (file, ...lines) => writeFileSync(`dist/${name}${file}`, lines.join(";\n") + ";\n");
  write(
    ".js",
    `import entry from "./cjs/${name}.cjs"`,
    'import imported from "./cjs/imported.cjs"',
    "imported.noteImport()",
    `export const { ${exports.join(", ")} } = entry`,
    `if (entry.never) new URL("./${name}.node.js", import.meta.url)`,
  );
  write(
    ".node.js",
    'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url)',
    'require("./cjs/library.cjs").noteImport()',
    `export const { ${exports.join(", ")} } = require("./cjs/${name === "index" ? "library" : name}.cjs")`,
    `() => import("./${name}.js")`,
  );
  write(".d.ts", `export * from "./types/${name === "index" ? "" : `${name}/`}index.js"`);
}
mkdirSync("dist/types");
for (const folder of ["cli", "types"]) writeFileSync(`dist/${folder}/package.json`, '{ "type": "commonjs" }\n');
