// Installs the package as a stranger would, outside the checkout, and tries it on each host: npm run test:package
// The git install takes the last commit, not the working tree.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { generateTypes } from "xml-node-reader/schema";
import { GENERATED } from "../support/generated-cases.js";
import use from "./use.cjs";

const root = resolve(import.meta.dirname, "../..");
const scratch = mkdtempSync(join(tmpdir(), "xml-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

let passed = 0;
function check(title, action) {
  action();
  passed++;
  console.log(`ok  ${title}`);
}

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} fails:\n${stdout}${stderr}`, { cause: error });
  return stdout.trim();
}

const tool = (name, ...args) => run(root, join(root, "node_modules/.bin", name), ...args);

const MODULES = {
  main: "xml-node-reader",
  node: "xml-node-reader/node",
  testing: "xml-node-reader/testing",
  schema: "xml-node-reader/schema",
  writer: "xml-node-reader/writer",
  edit: "xml-node-reader/edit",
};
const NAMED = { Decimal: "decimal.js", Document: "@xmldom/xmldom" };
const lines = (modules, line) =>
  Object.entries(modules)
    .map(([name, id]) => `${line(name, id)};\n`)
    .join("");
const IMPORTS =
  lines(MODULES, (name, id) => `import * as ${name} from "${id}"`) +
  lines(NAMED, (name, id) => `import { ${name} } from "${id}"`) +
  'import use from "./use.cjs";\n';
const REQUIRES =
  lines(MODULES, (name, id) => `const ${name} = require("${id}")`) +
  lines(NAMED, (name, id) => `const { ${name} } = require("${id}")`) +
  'const use = require("./use.cjs");\n';
const CALL = `use({ ${Object.keys({ ...MODULES, ...NAMED })} })`;
const TEST = `test("it works", () => { expect(${CALL}).toBe(use.EXPECTED); });`;

/** A project with these packages, and functions to write a file in it and to run Node there. */
function project(name, ...packages) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  const write = (file, text) => (writeFileSync(join(folder, file), text), file);
  write("package.json", "{}");
  write("a.xml", "<r/>");
  write("import.mjs", `${IMPORTS}console.log(${CALL});`);
  write("require.cjs", `${REQUIRES}console.log(${CALL});`);
  for (const file of ["use.cjs", "bare.ts"]) copyFileSync(join(import.meta.dirname, file), join(folder, file));
  run(folder, "npm", "install", "--no-audit", "--no-fund", ...packages);
  return { folder, write, node: (...args) => run(folder, process.execPath, ...args) };
}

function checkBasics(title, { folder }, node = process.execPath) {
  for (const file of ["import.mjs", "require.cjs"])
    check(`${title}: ${file}`, () => equal(run(folder, node, file), use.EXPECTED));
  check(`${title}: the command`, () =>
    equal(run(folder, node, "node_modules/.bin/xml-node-reader", "select", "/r", "a.xml"), "<r />"),
  );
}

const tarball = join(scratch, run(root, "npm", "pack", "--pack-destination", scratch).split("\n").at(-1));
check("publint", () => tool("publint", "run", tarball, "--strict"));
check("are the types wrong, in every mode", () => tool("attw", tarball));

checkBasics("git", project("git", `git+${pathToFileURL(root)}`));
const user = project(
  "tarball",
  tarball,
  "typescript@5.0",
  "typescript-7@npm:typescript@7",
  "jest@29",
  "jest-environment-jsdom@29",
  "ts-jest@29",
  "@types/jest@29",
  "mock-fs@5",
);
const { folder, write, node } = user;
checkBasics("tarball", user);

check("the package unpacks to less than 4 MB", () => {
  const [{ unpackedSize }] = JSON.parse(
    run(root, "npm", "pack", "--dry-run", "--json", "--ignore-scripts").replace(/^[^]*?(?=^\[$)/m, ""),
  );
  ok(unpackedSize < 4e6, `${unpackedSize} bytes`);
});

check("a program that reads loads neither the writer nor the editor, and one that writes no editor", () => {
  const loadedBy = (script) =>
    node(
      "-e",
      `${script}; console.log(Object.keys(require.cache).join().match(/(?:writing|editing)(?=\\.cjs)/g)?.sort().join() ?? "")`,
    );
  equal(
    loadedBy(
      'const xml = require("xml-node-reader"); xml.readObject("<a/>"); xml.formatValue(1, "int"); require("xml-node-reader/node")',
    ),
    "",
  );
  equal(loadedBy('require("xml-node-reader/writer").createWriter()'), "writing");
  equal(loadedBy('require("xml-node-reader/edit")'), "editing,writing");
});

check("the licence and the sample are there", () => {
  for (const file of ["LICENSE", "fixtures/bookstore.xml"])
    ok(existsSync(join(folder, "node_modules/xml-node-reader", file)));
});

/** A folder with the sample and no packages. */
const bare = join(scratch, "bare");
cpSync(join(folder, "a.xml"), join(bare, "a.xml"));

function checkTrace(title, node) {
  check(`${title}: the files that @vercel/nft traces are enough`, () => {
    const script = `require(${JSON.stringify(join(root, "node_modules/@vercel/nft"))})
      .nodeFileTrace(["import.mjs"]).then(({ fileList }) => console.log(JSON.stringify([...fileList])))`;
    const copy = mkdtempSync(join(scratch, "traced-"));
    for (const file of [...JSON.parse(run(folder, node, "-e", script)), "a.xml"])
      cpSync(join(folder, file), join(copy, file));
    equal(run(copy, node, "import.mjs"), use.EXPECTED);
  });
}
checkTrace("This Node", process.execPath);

if (spawnSync("micromamba", ["--version"]).error) {
  console.log("Not run: Node 22 and 24, and Bun, since micromamba is not installed.");
} else {
  const install = (spec, program) => {
    const prefix = join(scratch, spec.replace("=", "-"));
    run(scratch, "micromamba", "create", "-yp", prefix, "--override-channels", "-c", "conda-forge", spec);
    return join(prefix, "bin", program);
  };
  for (const version of [22, 24]) {
    const newer = install(`nodejs=${version}`, "node");
    checkBasics(`Node ${version}`, user, newer);
    checkTrace(`Node ${version}`, newer);
  }
  const bun = install("bun", "bun");
  check("Bun: import.mjs", () => equal(run(folder, bun, "import.mjs"), use.EXPECTED));
  check("bun build --target=bun", () => {
    run(folder, bun, "build", "--target=bun", "import.mjs", "--outfile", join(bare, "bun.mjs"));
    equal(run(bare, bun, "--no-install", "bun.mjs"), use.EXPECTED);
  });
  check("bun build --compile", () => {
    run(folder, bun, "build", "--compile", "import.mjs", "--outfile", join(bare, "compiled"));
    // The build from conda-forge is linked against libraries in its own folder.
    equal(run(bare, "env", `LD_LIBRARY_PATH=${join(scratch, "bun/lib")}`, join(bare, "compiled")), use.EXPECTED);
  });
}

check("import and require share one copy", () => {
  const script = `import * as imported from "xml-node-reader"; import { createRequire } from "node:module";
    const required = createRequire(import.meta.url)("xml-node-reader");
    console.log(Object.keys(required).sort().join() === Object.keys(imported).join(), Object.keys(required).every((name) => required[name] === imported[name]));`;
  equal(node(write("share.mjs", script)), "true true");
});

check("each dependency is loaded on first use", () => {
  const script = `const { XmlTextReader, readObject, loadDocument, selectNodes } = require("xml-node-reader");
    const loaded = () => ["@xmldom", "xpath/xpath", "decimal", "encodings", "html-entities", "validation"].filter((part) => Object.keys(require.cache).some((path) => path.includes(part))).join();
    const after = (action) => (action(), loaded());
    console.log(JSON.stringify([() => readObject(new XmlTextReader(Buffer.from("<r>é</r>"))), () => loadDocument("<r/>"), () => selectNodes(loadDocument("<r/>"), "/")].map(after)));`;
  deepEqual(JSON.parse(node(write("lazy.cjs", script))), ["", "@xmldom", "@xmldom,xpath/xpath"]);
});

for (const [file, start] of [
  ["mock.cjs", `${REQUIRES}const mock = require("mock-fs");`],
  ["mock.mjs", `${IMPORTS}import mock from "mock-fs";`],
]) {
  check(`reads of text load nothing, so they work under mock-fs: ${file}`, () => {
    const script = `${start}
      mock({ "m.xml": '<!DOCTYPE r [<!ENTITY e "é">]><r><n>7</n><t>&e;</t></r>' });
      const types = schema.compileSchema('<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="int"/></schema>');
      const results = [main.readObject(node.openFile("m.xml"), { n: "int", t: "outerXml" }), schema.validate("<n>x</n>", types).length];
      main.readObjectAsync(new main.XmlTextReader(new Blob(["<r>"]))).catch((error) => {
        mock.restore();
        console.log(JSON.stringify([...results, error.code]));
      });`;
    deepEqual(JSON.parse(node(write(file, script))), [{ n: 7, t: "<t>é</t>" }, 1, "UNEXPECTED_END"]);
  });
}

check("an unrelated global named Buffer does no harm", () => {
  const script =
    'globalThis.Buffer = class {}; console.log(require("xml-node-reader").createReader(Uint8Array.of(60, 114, 47, 62)).moveToContent());';
  equal(node(write("buffer.cjs", script)), "1");
});

check("a stack trace leads to the source", () => {
  const script =
    'try { require("xml-node-reader").selectNodes({ nodeType: 1, nodeName: "a" }, "$x"); } catch (error) { console.log(error.stack); }';
  match(node("--enable-source-maps", write("stack.cjs", script)), /src\/xpath\/syntax\/parse\.ts:\d+/);
});

const jest = (...args) => node("node_modules/jest/bin/jest.js", ...args);
write("plain.test.js", REQUIRES + TEST);
check("Jest 29 with no configuration", () => jest("plain.test.js"));
check("Jest 29 under jsdom", () => jest("plain.test.js", "--env=jsdom"));
check("Jest 29, emptying its module cache before xmldom is loaded", () => {
  const test = `const main = require("xml-node-reader");
    test("it works", () => { jest.resetModules(); expect(() => main.createReader("<r>")).toThrow(main.XmlError); });`;
  jest(write("reset.test.js", test));
});
check("Jest 29, with a mock of fs", () => {
  const test = `jest.mock("node:fs", () => ({ openSync() { throw new Error("mocked"); } }));
    test("it works", () => expect(() => require("xml-node-reader/node").openFile("a.xml")).toThrow("mocked"));`;
  jest(write("fs.test.js", test));
});
check("ts-jest", () => {
  write(
    "tsconfig.json",
    JSON.stringify({
      compilerOptions: { strict: true, target: "es2020", module: "commonjs", esModuleInterop: true, types: ["jest"] },
    }),
  );
  write("use.d.cts", "declare const use: ((modules: object) => string) & { EXPECTED: string };\nexport = use;");
  jest(write("typed.test.ts", IMPORTS + TEST), "--preset=ts-jest");
});
check("vitest", () =>
  node(join(root, "node_modules/vitest/vitest.mjs"), "run", "--globals", write("vite.spec.mjs", IMPORTS + TEST)),
);

const COMPILERS = [
  ["5.0", join(folder, "node_modules/typescript/bin/tsc"), ["node10", "node16", "bundler"]],
  // The last release that has node10.
  ["6", join(root, "node_modules/typescript/bin/tsc"), ["node10"], { ignoreDeprecations: "6.0" }],
  ["7", join(folder, "node_modules/typescript-7/bin/tsc"), ["node16", "bundler"]],
];
for (const extension of ["cts", "mts"])
  copyFileSync(join(folder, "bare.ts"), join(folder, `bare-${extension}.${extension}`));
function compile(compiler, files, options) {
  const compilerOptions = {
    strict: true,
    target: "es2020",
    lib: ["es2020"],
    types: [],
    noEmit: true,
    skipLibCheck: false,
    exactOptionalPropertyTypes: true,
    ...options,
  };
  node(compiler, "--project", write("tsconfig.json", JSON.stringify({ compilerOptions, files })));
}
const generated = GENERATED.map(({ schema, options }, index) =>
  write(`generated${index}.mts`, generateTypes(schema(), options)),
);
for (const [version, compiler, modes, options] of COMPILERS) {
  if (modes.includes("node16")) {
    check(`generated modules under TypeScript ${version}`, () =>
      compile(compiler, generated, { module: "node16", noUnusedLocals: true, verbatimModuleSyntax: true }),
    );
  }
  for (const moduleResolution of modes) {
    const module = { node10: "commonjs", node16: "node16", bundler: "esnext" }[moduleResolution];
    const files = moduleResolution === "node16" ? ["bare-cts.cts", "bare-mts.mts"] : ["bare.ts"];
    check(`TypeScript ${version} under ${moduleResolution}`, () =>
      compile(compiler, files, { module, moduleResolution, ...options }),
    );
  }
}
check("bytes compile where the web takes them, and a reader in `using`", () => {
  const source = `import { createReader } from "xml-node-reader";
    using reader = createReader("<r/>");
    for (const bytes of [reader.readContentAs("hexBinary"), ...reader.binaryChunks()]) void [new Blob([bytes]), crypto.subtle.digest("SHA-256", bytes)];`;
  compile(COMPILERS[2][1], [write("web.mts", source)], { module: "nodenext", lib: ["esnext", "dom"] });
});

for (const [entry, format, conditions] of [
  // Any list of conditions takes away "module", which leads bundlers to the ES modules.
  ["import.mjs", "esm", ["production"]],
  ["require.cjs", "esm", ["production"]],
  ["import.mjs", "esm"],
  ["import.mjs", "cjs"],
  ["require.cjs", "cjs"],
]) {
  check(`an esbuild bundle of ${entry} for Node, as ${format}${conditions ? `, for ${conditions}` : ""}`, () => {
    // It runs where there is no node_modules.
    const outfile = join(scratch, `bundle.${format === "esm" ? "mjs" : "cjs"}`);
    buildSync({ entryPoints: [join(folder, entry)], bundle: true, platform: "node", format, conditions, outfile });
    // decimal.js has a second class for `require`, and a bundle gives us the one for `import`.
    equal(
      node(outfile),
      entry === "require.cjs" && !conditions ? use.EXPECTED.replace("instance", "true") : use.EXPECTED,
    );
  });
}

/** The dependencies in a bundle for browsers. */
function bundle(names, entry = "xml-node-reader") {
  const stdin = { contents: `export ${names} from "${entry}";`, resolveDir: folder };
  const { outputFiles, metafile } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    platform: "browser",
    write: false,
    metafile: true,
  });
  console.log(
    `    export ${names}: ${(gzipSync(outputFiles[0].contents).length / 1000).toFixed(1)} kB, minified and gzipped`,
  );
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([, { bytesInOutput }]) => bytesInOutput > 0,
  );
  return ["@xmldom", "xpath", "decimal.js", "character-entities", "@exodus"].filter((name) =>
    inputs.some(([path]) => path.includes(`node_modules/${name}/`)),
  );
}

// Every reader has synchronous methods that return a Decimal, so no bundle can do without that one.
for (const [names, entry] of [
  ["{ XmlTextReader }"],
  ["{ XmlNodeReader }"],
  ["{ XmlTextReader, readObjects }"],
  ["{ compileSchema, validate }", "xml-node-reader/schema"],
]) {
  check(`a bundle of ${names} holds no dependency but decimal.js`, () =>
    deepEqual(bundle(names, entry), ["decimal.js"]),
  );
}
check("a bundle of everything holds all but the encodings", () =>
  deepEqual(bundle("*"), ["@xmldom", "xpath", "decimal.js", "character-entities"]),
);
console.log(`package: ${passed} passed, 0 failed`);
