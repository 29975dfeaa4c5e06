// Runs `npm run build`, unless dist/ is newer than all that it is made from. Every script that needs a build starts with this.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const changedAt = (path) => statSync(join(import.meta.dirname, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

const sources = readdirSync(join(import.meta.dirname, "src"), { recursive: true }).map((path) => join("src", path));
const inputs = ["src", ...sources, "build.js", "prune-types.js", "package.json", "package-lock.json", "tsconfig.json"];
const builtAt = Math.min(changedAt("dist/index.js"), changedAt("dist/types/index.d.ts"));

if (inputs.some((path) => changedAt(path) >= builtAt)) execSync("npm run build", { stdio: "inherit" });
