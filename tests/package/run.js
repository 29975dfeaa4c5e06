// Installs the package as a stranger would, outside the checkout, and tries it: npm run test:package
// The git install takes the last commit, not the working tree.
import { equal, ok } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const root = resolve(import.meta.dirname, "../..");
const scratch = mkdtempSync(join(tmpdir(), "xml-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

let passed = 0;
function check(title, action) {
  action();
  passed++;
  console.log(`ok  ${title}`);
}

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
const tool = (name, ...args) => run(root, join(root, "node_modules/.bin", name), ...args);

const USE = `
  const price = main.selectValue(main.loadDocument("<r><p>1.50</p></r>"), "//p", "decimal");
  console.log(price.toFixed(2), testing.trace(node.openFile("a.xml")));`;
const ENTRY_POINTS = Object.entries({
  main: "xml-node-reader",
  node: "xml-node-reader/node",
  testing: "xml-node-reader/testing",
});

function install(name, specifier) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "a.xml"), "<r/>");
  writeFileSync(
    join(folder, "use.mjs"),
    ENTRY_POINTS.map(([as, id]) => `import * as ${as} from "${id}";`).join("") + USE,
  );
  writeFileSync(
    join(folder, "use.cjs"),
    ENTRY_POINTS.map(([as, id]) => `const ${as} = require("${id}");`).join("") + USE,
  );
  run(folder, "npm", "install", specifier);
  for (const file of ["use.mjs", "use.cjs"])
    check(`${name}: ${file}`, () => equal(run(folder, process.execPath, file), "1.50 Element r (empty)\n"));
  check(`${name}: the command`, () =>
    equal(run(folder, join(folder, "node_modules/.bin/xml-node-reader"), "nodes", "a.xml"), "Element r (empty)\n"),
  );
  return folder;
}

const tarball = join(scratch, run(root, "npm", "pack", "--pack-destination", scratch).trim().split("\n").at(-1));
check("publint", () => tool("publint", "run", tarball, "--strict"));
check("are the types wrong", () => tool("attw", tarball, "--profile", "esm-only"));
const folder = install("tarball", tarball);
install("git", `git+${pathToFileURL(root)}`);

check("the types need neither the DOM's nor Node's", () => {
  copyFileSync(join(import.meta.dirname, "bare.ts"), join(folder, "bare.ts"));
  const compilerOptions = {
    strict: true,
    module: "nodenext",
    lib: ["es2022"],
    types: [],
    noEmit: true,
    skipLibCheck: false,
    exactOptionalPropertyTypes: true,
  };
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["bare.ts"] }));
  tool("tsc", "--project", folder);
});

function bundle(names) {
  const stdin = { contents: `export ${names} from "xml-node-reader";`, resolveDir: folder };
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
  return inputs.some(([path]) => /node_modules\/(?:@xmldom|xpath)\//.test(path));
}

check("a bundle of XmlTextReader holds neither xmldom nor xpath", () => ok(!bundle("{ XmlTextReader }")));
check("a bundle of XmlNodeReader holds neither too", () => ok(!bundle("{ XmlNodeReader }")));
check("a bundle of everything holds them", () => ok(bundle("*")));
console.log(`package: ${passed} passed, 0 failed`);
