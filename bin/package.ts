/** Where the pack is installed, and what is installed around it. */
import { execSync } from "node:child_process";
import { existsSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { DASHBOARD_PACKAGE } from "../lib/app/command/greeting";

/** This file runs from dist/bin. */
export const PACKAGE_ROOT = join(__dirname, "..", "..");

const IS_CHECKOUT = existsSync(join(PACKAGE_ROOT, "scripts", "setup.mjs"));

/** A call as this user types it: through npm in a checkout, and by the command's name where it is installed. */
export function typedCall(command: "start" | "password", options = ""): string {
  if (!IS_CHECKOUT) return `tutti ${command} ${options}`.trim();
  // In PowerShell, plain "npm" is a script that loses the "--".
  const npm = process.platform === "win32" ? "npm.cmd" : "npm";
  return `${npm} ${command === "start" ? "" : "run "}${command}${options && ` -- ${options}`}`;
}

const foldersAbove = (file: string): string[] => createRequire(file).resolve.paths("any") ?? [];

const findIn = (folders: string[], name: string): string | undefined =>
  folders.map((folder) => join(folder, name)).find((folder) => existsSync(join(folder, "package.json")));

/** Through a shell, because on Windows npm is a batch file. */
function globalFolders(): string[] {
  try {
    return [execSync("npm root --global", { encoding: "utf8", stdio: "pipe", timeout: 60_000 }).trim()];
  } catch {
    return [];
  }
}

/**
 * Node-RED's folder. It is not one of the pack's dependencies, because the palette installs the pack into it. It is
 * beside the pack, or else global, as Node-RED's own guide installs it.
 */
export function findNodeRed(): string {
  const folder = findIn(foldersAbove(__filename), "node-red") ?? findIn(globalFolders(), "node-red");
  if (folder) return folder;
  const cure = IS_CHECKOUT
    ? "Run: npm run setup"
    : `In the folder where you installed Tutti, run: npm install node-red@4 ${DASHBOARD_PACKAGE}`;
  throw new Error(`Node-RED is not installed, beside Tutti or globally. ${cure}`);
}

/**
 * Node-RED finds the dashboard by itself in the data folder, or in a `node_modules` that Node-RED is inside. One that is
 * only beside the pack has to be shown to it, in `nodesDir`.
 */
export function findDashboard(launcher: string, dataFolder: string): { nodesDir: string[] } | undefined {
  const above = foldersAbove(launcher).filter((folder) => launcher.startsWith(folder));
  if (findIn([join(dataFolder, "node_modules"), ...above], DASHBOARD_PACKAGE)) return { nodesDir: [] };
  const beside = findIn(foldersAbove(__filename), DASHBOARD_PACKAGE);
  return beside ? { nodesDir: [realpathSync(beside)] } : undefined;
}
