/** ALSA cuts a link when its device goes, and does not restore it when the device returns under the same number. */
import { readFile } from "node:fs/promises";
import type { Direction } from "../port-spec";

/** The ports linked to the one named, or undefined where the system does not say. */
export async function alsaLinks(systemName: string, direction: Direction): Promise<string[] | undefined> {
  const [, client, port] = / (\d+):(\d+)$/.exec(systemName) ?? [];
  if (process.platform !== "linux" || client === undefined || port === undefined) return undefined;
  const table = await readFile("/proc/asound/seq/clients", "utf8").catch(() => undefined);
  return table === undefined ? undefined : linksIn(table, client, port, direction);
}

/** Finds a port's links in the kernel's table of sequencer clients. */
export function linksIn(table: string, client: string, port: string, direction: Direction): string[] {
  const ofClient = table.split(/^Client +/m).find((part) => part.startsWith(`${client} :`));
  const ofPort = ofClient
    ?.split(/^ +Port +/m)
    .slice(1)
    .find((part) => part.startsWith(`${port} :`));
  const line = (direction === "in" ? /Connecting To: (.*)/ : /Connected From: (.*)/).exec(ofPort ?? "")?.[1] ?? "";
  return line.replace(/\[.*?\]/g, "").match(/\d+:\d+/g) ?? [];
}
