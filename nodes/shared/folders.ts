import { resolve } from "node:path";
import type { NodeAPI } from "node-red";

/** A path in the user's data folder, unless it is absolute. */
export function inDataFolder(RED: NodeAPI, path: string): string {
  return resolve(RED.settings.userDir ?? ".", path);
}
