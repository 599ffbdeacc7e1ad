import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { PortList } from "./port-list";

const LONGEST_LISTING_MS = 15_000;

/** Lists in a process of its own, so that a slow or crashing driver can neither delay a note nor harm Node-RED. */
export async function listPorts(): Promise<PortList> {
  const script = require.resolve("./list-main");
  const { stdout } = await promisify(execFile)(process.execPath, [script], { timeout: LONGEST_LISTING_MS });
  return JSON.parse(stdout) as PortList;
}
