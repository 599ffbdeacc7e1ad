import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";

const noNodeRed = {
  regex: "^@?node-red|(^|/)(nodes|bin)/",
  message: "lib/ is the product: it imports nothing from Node-RED, nodes/ or bin/.",
};
const noSimulators = {
  regex: "(^|/)sim/",
  message:
    "A simulated device is reached through a port or a sound card, by the file called simulated.ts that wires it.",
};
const restrict = (...patterns) => ({ "no-restricted-imports": ["error", { patterns }] });

export default defineConfig(
  { ignores: ["dist/", "test/output/"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  {
    files: ["**/*.ts"],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { project: ["tsconfig.json", "tsconfig.editor.json", "pages/tsconfig.json"] } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
    },
  },
  { files: ["lib/**/*.ts"], rules: restrict(noNodeRed, noSimulators) },
  {
    files: ["lib/{audio,boards}/simulated.ts", "lib/sim/devices/transport.ts", "lib/sim/**/*.ts"],
    rules: restrict(noNodeRed),
  },
  { files: ["nodes/**/*.ts", "bin/**/*.ts"], rules: restrict(noSimulators) },
  { files: ["test/**/*.js"], languageOptions: { sourceType: "commonjs", globals: globals.mocha } },
);
