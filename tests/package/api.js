// Compares the public API with the reports in docs/api: npm run api. Add -- --update to rewrite them.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const root = resolve(import.meta.dirname, "../..");
const scratch = mkdtempSync(join(tmpdir(), "xml-api-"));
const ENTRY_POINTS = {
  index: "dist/types/index.d.ts",
  node: "dist/types/node/index.d.ts",
  writer: "dist/types/writer/index.d.ts",
  edit: "dist/types/edit/index.d.ts",
  testing: "dist/types/testing/index.d.ts",
  schema: "dist/types/schema/index.d.ts",
};
const [ERROR, NONE] = ["error", "none"].map((logLevel) => ({ logLevel, addToApiReportFile: false }));

/** `InputOf` is computed by helper types that no user has a reason to name. */
function allowPartsOfInputOf(message) {
  if (message.messageId === "ae-forgotten-export" && message.sourceFilePath?.includes("objects/input.")) {
    message.logLevel = "none";
  }
}

for (const [name, path] of Object.entries(ENTRY_POINTS)) {
  const configObject = {
    projectFolder: root,
    mainEntryPointFilePath: join(root, path),
    newlineKind: "lf",
    compiler: {
      overrideTsconfig: {
        compilerOptions: { module: "nodenext", lib: ["es2022"], types: [] },
        files: [join(root, path)],
      },
    },
    apiReport: { enabled: true, reportFileName: name, reportFolder: join(root, "docs/api"), reportTempFolder: scratch },
    messages: {
      compilerMessageReporting: { default: ERROR },
      // The other entry points use types that the main one exports.
      extractorMessageReporting: {
        default: ERROR,
        "ae-missing-release-tag": NONE,
        "ae-unresolved-link": NONE,
        "ae-undocumented": NONE,
        "ae-forgotten-export": name === "index" ? ERROR : NONE,
      },
    },
  };
  const config = ExtractorConfig.prepare({ configObject, packageJsonFullPath: join(root, "package.json") });
  const localBuild = process.argv.includes("--update");
  if (!Extractor.invoke(config, { localBuild, messageCallback: allowPartsOfInputOf }).succeeded) process.exitCode = 1;
}
rmSync(scratch, { recursive: true });
