import js from "@eslint/js";
import globals from "globals";
import tseslint from "typescript-eslint";
import { floors } from "./tests/lint/floors.js";

export default tseslint.config(
  { ignores: ["dist", "coverage", "**/bin", "**/obj"] },
  js.configs.recommended,
  {
    files: ["src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { project: { rules: { floors } } },
    rules: {
      "project/floors": "error",
      "@typescript-eslint/explicit-module-boundary-types": "error",
      // Code units and DOM node types arrive as plain numbers, and the enums are there to name them.
      "@typescript-eslint/no-unsafe-enum-comparison": "off",
      "@typescript-eslint/triple-slash-reference": ["error", { lib: "always" }],
    },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/node/**", "src/cli/**", "src/host/**", "src/dependencies/globals.ts"],
    rules: { "no-restricted-globals": ["error", "Buffer", "process", "setImmediate", "TextDecoder", "TextEncoder"] },
  },
  {
    files: ["src/**/*.ts"],
    ignores: ["src/host/**", "src/schema/generate/**", "src/xpath/syntax/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector:
            'PropertyDefinition > :function.value, AssignmentExpression[left.type="MemberExpression"] > :function.right',
          message:
            "V8 allocates a function that is assigned to a property as long-lived, which keeps the whole job alive until a full collection. Use a method, `bind` or data.",
        },
      ],
    },
  },
  { files: ["**/*.{js,cjs}"], languageOptions: { globals: globals.node } },
  { files: ["tests/browser/**"], languageOptions: { globals: globals.browser } },
);
