import { copyFileSync, existsSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../words";

export const FLOW_FILE = "flows.json";

/** Gives a new data folder its first flow. Whatever is already there is the user's, and is never replaced. */
export function prepareDataFolder(folder: string, firstFlow: string): void {
  try {
    mkdirSync(join(folder, "songs"), { recursive: true });
    const flows = join(folder, FLOW_FILE);
    if (existsSync(flows)) return;
    // Renamed into place, so that an interrupted first start leaves no half flow to be mistaken for the user's.
    copyFileSync(firstFlow, `${flows}.new`);
    renameSync(`${flows}.new`, flows);
  } catch (error) {
    throw new Error(`Cannot use "${folder}" as the data folder (${messageOf(error)}). Choose another with --data.`, {
      cause: error,
    });
  }
}
