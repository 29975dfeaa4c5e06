import { resolve } from "node:path";
import { defineConfig } from "vitest/config";

const source = (path) => resolve(import.meta.dirname, "src", path);

// These start processes, or compile against the declarations, so they need `npm run build`.
const BUILT = ["tests/{cli,docs}/*.test.js", "tests/**/*.built.test.js"];
const TYPES = ["tests/package/*.test.js"];
const HUGE = ["tests/huge/*.test.js"];
const PROPERTIES = ["tests/properties/*.test.js"];

// The files share no state but caches, so a worker loads the source and the DOMs once for all of them.
const common = { isolate: false, pool: "forks", testTimeout: 120_000 };

export default defineConfig({
  test: {
    // The default leaves one core free, which on two cores is half the machine.
    maxWorkers: "100%",
    coverage: {
      include: ["src/**"],
      exclude: ["src/cli/**", "src/dependencies/{on-demand,imported,globals}.ts", "src/host/web.ts"],
    },
    projects: [
      {
        test: {
          ...common,
          name: "source",
          include: ["tests/**/*.test.js"],
          exclude: [...BUILT, ...TYPES, ...HUGE],
          provide: { shareOfCases: 1 / 10 },
        },
        resolve: {
          alias: [
            { find: /^xml-node-reader(\/\w+)?$/, replacement: source(".$1/index.ts") },
            { find: "#host", replacement: source("host/node.ts") },
          ],
        },
      },
      ...Object.entries({ built: BUILT, types: TYPES, huge: [...HUGE, ...PROPERTIES] }).map(([name, include]) => ({
        test: { ...common, name, include, provide: { shareOfCases: 1 }, server: { deps: { external: [/\/dist\//] } } },
      })),
    ],
  },
});
