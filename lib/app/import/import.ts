import { isUtf8 } from "node:buffer";
import { parse, resolve } from "node:path";
import { readSmallFile } from "../../base/files";
import { decodeText } from "../../base/text";
import { CANVAS_SIZE } from "./canvas";
import { readConfig } from "./config";
import { ImportFindings } from "./findings";
import { buildFlow, type FlowNode } from "./flow";
import { checkLinks, checkTotals } from "./graph";
import { locateScript } from "./scripts";
import { readYaml } from "./yaml";

const LARGEST_BYTES = 2 ** 18;

/** Reads a MechSync configuration, or throws one error that names each problem with its line. */
export function importMechSync(file: string, currentFolder: string): { flow: FlowNode[]; notes: string[] } {
  const path = resolve(currentFolder, file);
  const findings = new ImportFindings(file);
  const bytes = readSmallFile(path, LARGEST_BYTES);
  const nodes = readConfig(readYaml(decodeText(bytes), findings), findings);
  // A file does not say which code page it is in, and a port's name must be exact. UTF-16 has zero bytes.
  for (const { name, line } of isUtf8(bytes) || bytes.includes(0) ? [] : nodes) {
    if (/\P{ASCII}/u.test(name))
      findings.problem(line, `The name "${name}" is not in UTF-8, so it may be misread. Save the file as UTF-8.`);
  }
  checkLinks(nodes, findings);
  findings.stopIfAny();
  checkTotals(nodes, findings);
  findings.stopIfAny();
  const flow = buildFlow(nodes, parse(path).name, (source) => locateScript(source, path, currentFolder, findings));
  if (flow.some(({ x, y }) => Number(x) > CANVAS_SIZE || Number(y) > CANVAS_SIZE))
    findings.note(1, "The flow runs, but it is larger than the editor's canvas. To edit it all, import it in parts.");
  return { flow, notes: findings.notes };
}
