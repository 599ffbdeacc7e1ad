/** Names for files that Tutti makes. Whatever a user calls something, it stays inside its folder on every system. */
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";

/** Windows takes these for devices, even with an extension. */
const DEVICE_NAME = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])(?= *(\.|$))/i;

/** Windows drops the dots and spaces at the end of a name. */
const trimmed = (name: string): string => name.replace(/(?<![. ])[. ]+$/, "");

export function plainName(name: string): string {
  const last = name.split(/[\\/]/).at(-1) ?? "";
  return trimmed(last.replace(/[<>:"|?*\p{Cc}]/gu, "_").replace(/^\.+/, "")).replace(DEVICE_NAME, "$1_");
}

export const shortened = (name: string): string => Array.from(name).slice(0, 60).join("");

/** The local date and time, such as "2025-03-14 09:26:53". */
export function localTime(now: Date): string {
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace("T", " ");
}

/** Such names sort by age. */
export function datedName(now: Date, title: string): string {
  const name = shortened(plainName(title.replace(/[\\/]/g, "-")));
  return trimmed(`${localTime(now).replaceAll(":", ".")} ${name}`);
}

/** A folder's files of one kind, by name. On a stick or a share, macOS puts a hidden "._" twin beside each. */
export function filesIn(folder: string, kind: RegExp): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : [];
  return names.filter((name) => kind.test(name) && !name.startsWith(".")).sort();
}

/** A path as people type it. "Copy as path" on Windows adds quotes, and its shells leave "~" as it is. */
export function typedPath(typed: string, folder = "."): string {
  return resolve(folder, typed.replace(/^"(.*)"$/, "$1").replace(/^~(?=$|[\\/])/, homedir));
}

/** A name in the folder, or else any other path that exists. */
export function locate(folder: string, name: string): string {
  const inside = resolve(folder, name);
  return existsSync(inside) || !existsSync(name) ? inside : name;
}

export function firstFree(folder: string, stem: string, extension: string): string {
  for (let copy = 1; ; copy++) {
    const path = join(folder, `${stem}${copy > 1 ? ` (${copy})` : ""}${extension}`);
    if (!existsSync(path)) return path;
  }
}
