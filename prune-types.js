// The last step of npm run build: removes the declarations that no entry point leads to, which are two thirds of them.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, resolve } from "node:path";
import manifest from "./package.json" with { type: "json" };

const used = new Set(
  Object.values(manifest.exports).flatMap((entry) => (entry.require ? resolve(entry.require.types) : [])),
);
for (const file of used) {
  for (const [, specifier] of readFileSync(file, "utf8").matchAll(/(?:from |import ?\(?)"(\.[^"]+)\.js"/g))
    used.add(resolve(dirname(file), `${specifier}.d.ts`));
}
for (const name of readdirSync("dist/types", { recursive: true })) {
  const file = resolve("dist/types", name);
  if (name.endsWith(".d.ts") && !used.has(file)) rmSync(file);
}
