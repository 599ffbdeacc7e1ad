import { parseArgs } from "node:util";

export function fileToImport(args: string[]): string {
  const [file, another] = parseArgs({ args, allowPositionals: true }).positionals;
  if (file === undefined || another !== undefined)
    throw new Error("Name one MechSync configuration, as in: tutti import config.yml > flow.json");
  return file;
}

/** The flow goes to stdout and the notes to stderr, so that the flow can be saved with ">". */
export async function printImport(file: string): Promise<void> {
  // No other command needs the YAML parser.
  const { importMechSync } = await import("../import/import.js");
  const { flow, notes } = importMechSync(file, process.cwd());
  for (const note of notes) console.error(`tutti: ${note}`);
  // Windows PowerShell re-encodes what is redirected, and only ASCII survives that.
  const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  console.log(JSON.stringify(flow, null, 4).replace(/[\u0080-\uffff]/g, escaped));
}
