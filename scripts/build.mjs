// Compiles the source and lays it out as Node-RED expects: one .js and one .html per node, with icons beside them.
import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { buildPages, copyFlows } from "./pages.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** @type {(path: string) => string} */
const read = (path) => readFileSync(path, "utf8");

/**
 * A node's form, with the shared rows that it names in comments. A config node's ids have another prefix.
 * @type {(type: string) => string}
 */
function formOf(type) {
  const form = read(`nodes/${type}/form.html`);
  const prefix = form.includes("node-config-input-") ? "node-config-input-" : "node-input-";
  return form.replace(/<!-- rows: ([a-z-]+) -->/g, (_comment, name) =>
    read(`nodes/shared/editor/${name}-rows.html`).replaceAll("node-input-", prefix),
  );
}

/** @type {(type: string) => string} */
function editorPage(type) {
  const { outputFiles } = buildSync({
    entryPoints: [`nodes/${type}/editor.ts`],
    bundle: true,
    minify: true,
    write: false,
    target: "es2020",
    define: { NODE_TYPE: JSON.stringify(type) },
  });
  return [
    `<script type="text/javascript">\n${outputFiles[0]?.text}</script>`,
    `<script type="text/html" data-template-name="${type}">\n${formOf(type)}</script>`,
    `<script type="text/markdown" data-help-name="${type}">\n${read(`nodes/${type}/help.md`)}</script>\n`,
  ].join("\n");
}

for (const built of ["dist", "examples/flows"]) rmSync(built, { recursive: true, force: true });
// Checking the types would double the time of every install from git, and `npm run typecheck` does it.
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--noCheck"], { stdio: "inherit" });
chmodSync("dist/bin/tutti.js", 0o755);

for (const type of Object.keys(JSON.parse(read("package.json"))["node-red"].nodes)) {
  writeFileSync(`dist/nodes/${type}/${type}.html`, editorPage(type));
  const icon = `icons/${type}.svg`;
  if (existsSync(icon)) cpSync(icon, `dist/nodes/${type}/${icon}`);
}
buildPages("dist/pages");
copyFlows("flows", "examples/flows");
cpSync("lib/play/python/bridge.py", "dist/lib/play/python/bridge.py");
writeFileSync("dist/.built", "");
