/** Finds a node's code and its interpreter. Both come from its settings, never from a message. */
import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { typedPath } from "../../base/file-names";
import { readSmallFile } from "../../base/files";
import { decodeText } from "../../base/text";
import type { Script } from "./protocol";

const LARGEST_SCRIPT_BYTES = 2 ** 20;

export interface ScriptSettings {
  code: string;
  file: string;
  python: string;
  folder: string;
}

export interface Program {
  interpreter: string;
  workingFolder: string;
  script: Script;
}

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

/**
 * python.org's installer puts only its launcher, py, on the path unless it is asked for more. The python.exe in
 * WindowsApps is there with no Python at all, and then only advertises the Store.
 */
export function windowsPython(searchPath = ""): string {
  const folders = searchPath.split(";").filter((folder) => folder !== "" && !/WindowsApps/i.test(folder));
  const candidates = ["python.exe", "py.exe"].flatMap((file) => folders.map((folder) => join(folder, file)));
  return candidates.find((candidate) => existsSync(candidate)) ?? "python";
}

function findInterpreter(typed: string, dataFolder: string): string {
  if (typed === "") return process.platform === "win32" ? windowsPython(process.env.PATH) : "python3";
  const path = typedPath(typed, dataFolder);
  if (!isFolder(path)) return /[\\/]/.test(typed) ? path : typed;
  const found = ["bin/python3", "bin/python", "Scripts/python.exe", "python.exe"]
    .map((inside) => join(path, inside))
    .find((candidate) => existsSync(candidate));
  if (!found) throw new Error(`"${path}" is not a virtual environment. To make it one, run: python3 -m venv "${path}"`);
  return found;
}

/** Relative paths count from the data folder. A file, if one is named, takes the place of the code. */
export function findProgram({ code, file, python, folder }: ScriptSettings, dataFolder: string): Program {
  const path = file === "" ? undefined : typedPath(file, dataFolder);
  const text = path ? decodeText(readSmallFile(path, LARGEST_SCRIPT_BYTES)) : code.replace(/^\uFEFF/, "");
  const home = path ? dirname(path) : resolve(dataFolder);
  const workingFolder = folder === "" ? home : typedPath(folder, dataFolder);
  if (!isFolder(workingFolder))
    throw new Error(`The script cannot run in "${workingFolder}": there is no such folder.`);
  return {
    interpreter: findInterpreter(python, dataFolder),
    workingFolder,
    script: { code: text.replace(/\r\n?/g, "\n"), filename: path ?? "Code", importFrom: [home] },
  };
}
