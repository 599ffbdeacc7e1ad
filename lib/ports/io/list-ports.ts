import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { PortList } from "../port-list";

const LONGEST_LISTING_MS = 30_000;

let underWay: Promise<PortList> | undefined;

/** RtMidi aborts its whole process if macOS's MIDI server does not answer, so each kind has its own. */
async function listKind(kind: keyof PortList, driver: string): Promise<PortList[keyof PortList]> {
  try {
    const args = [require.resolve("./list-main"), kind];
    const options = { timeout: LONGEST_LISTING_MS, killSignal: "SIGKILL" } as const;
    const { stdout } = await promisify(execFile)(process.execPath, args, options);
    return JSON.parse(stdout) as PortList[keyof PortList];
  } catch {
    return { ports: [], problem: `A ${driver} driver crashed or hung while the ports were listed. Replug the device.` };
  }
}

/**
 * Lists in other processes, so that a slow or crashing driver can neither delay a note nor harm Node-RED. Callers share
 * a listing that is under way, since each takes one of ALSA's 64 clients. It never rejects.
 */
export function listPorts(): Promise<PortList> {
  underWay ??= Promise.all([listKind("os", "MIDI"), listKind("serial", "serial")]).then(([os, serial]) => {
    underWay = undefined;
    return { os, serial };
  });
  return underWay;
}
