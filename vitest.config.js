import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["tests/**/*.test.js"],
    // Tests import the built package by its name, as users do, and Node loads it untransformed.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
  },
});
