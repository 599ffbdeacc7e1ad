// Builds each dashboard page in pages/, as the text of a ui-template. nodes/shared/dashboard-plugin.ts serves them.
import { cpSync, existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";

/** @type {(name: string) => string} */
function template(name) {
  const { outputFiles } = buildSync({
    entryPoints: [`pages/${name}/page.ts`],
    bundle: true,
    minify: true,
    write: false,
    outdir: "page",
    globalName: "built",
    target: "es2020",
    loader: { ".html": "text" },
    alias: { vue: "./pages/shared/dashboard-vue.cjs" },
  });
  /** @type {(extension: string) => string} */
  const output = (extension) => outputFiles.find(({ path }) => path.endsWith(extension))?.text ?? "";
  // As a string, because the dashboard parses a template's script and writes it out again in older JavaScript.
  const code = JSON.stringify(`${output(".js")};return built.default`).replaceAll("<", "\\u003c");
  return [
    `<!-- Built from pages/${name}. Edit it there. -->`,
    '<template><component :is="page" :widget="id" policy="" :send="(message) => send(message)" :socket="$socket" /></template>',
    `<script>export default { data() { return { page: window.Vue.markRaw(new Function(${code})()) }; } };</script>`,
    `<style>${output(".css")}</style>`,
  ].join("\n");
}

/** @type {(to: string) => void} */
export function buildPages(to) {
  mkdirSync(to, { recursive: true });
  for (const name of readdirSync("pages").filter((folder) => existsSync(`pages/${folder}/page.ts`)))
    writeFileSync(`${to}/${name}.html`, template(name));
}

/** @type {(from: string, to: string) => void} */
export function copyFlows(from, to) {
  // The Finder leaves hidden files in any folder that it has shown.
  for (const file of readdirSync(from).filter((name) => /^[^.].*\.json$/.test(name)))
    cpSync(`${from}/${file}`, `${to}/${file}`);
}
