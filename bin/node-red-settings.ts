/** Node-RED's settings under `tutti start`. A `settings.js` in the data folder can add to them. */
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { LOOPBACK } from "../lib/app/access/addresses";
import { FLOW_FILE } from "../lib/app/command/data-folder";
import { PACKAGE_ROOT } from "./package";

const ownFile = resolve(process.env.TUTTI_DATA ?? ".", "settings.js");
const own = existsSync(ownFile) ? (createRequire(ownFile)(ownFile) as { nodesDir?: string | string[] }) : {};

export = {
  flowFile: FLOW_FILE,
  flowFilePretty: true,
  editorTheme: { page: { title: "Tutti" }, tours: false, palette: { categories: ["Tutti", "Tutti lab"] } },
  telemetry: { enabled: false },
  ...own,
  nodesDir: [PACKAGE_ROOT, own.nodesDir ?? []].flat(),
  uiHost: LOOPBACK,
};
