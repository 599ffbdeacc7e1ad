import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Mention } from "./config";
import type { ImportFindings } from "./findings";

/**
 * A PyNode's script, and the folder that it runs in. MechSync looks in the folder that it was started from, which the
 * configuration does not record. Its own examples sit one folder below their script.
 */
export function locateScript(
  { name, line }: Mention,
  configPath: string,
  currentFolder: string,
  findings: ImportFindings,
): { file: string; folder: string } {
  const beside = dirname(configPath);
  const places = [currentFolder, beside, dirname(beside)].map((folder) => ({ file: resolve(folder, name), folder }));
  const [found, ...others] = places.filter(({ file }) => existsSync(file));
  if (!found) {
    const file = resolve(beside, name);
    findings.note(line, `The script "${name}" was not found. Put it at "${file}", or change the node's File.`);
    return { file, folder: "" };
  }
  const rival = others.find(({ file }) => file !== found.file);
  if (rival) findings.note(line, `The flow uses "${found.file}", though there is also "${rival.file}".`);
  return found;
}
