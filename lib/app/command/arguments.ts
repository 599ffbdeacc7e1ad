import { isIP } from "node:net";
import { parseArgs } from "node:util";
import { LOOPBACK } from "../access/addresses";
import { typedPath } from "../../base/file-names";
import { choice, field, number, parse } from "../../base/schema";
import { type Band, BANDS } from "./data-folder";
import { type DoctorCall, readDoctor } from "./doctor";
import { fileToImport } from "./import";
import { type ListenCall, LISTEN_USAGE, readListenArguments } from "./listen-arguments";
import { readRehearse, type RehearseCall, REHEARSE_USAGE } from "./rehearse";
import { readRunArguments, type RunCall } from "./run-arguments";

export interface StartCall {
  command: "start";
  port: number;
  host: string;
  /** A shipped band other than the first, which has flows of its own in the data folder. */
  band?: Band;
  dataFolder: string;
}

export interface PasswordCall {
  command: "password";
  remove: boolean;
  dataFolder: string;
}

export type Call =
  | StartCall
  | PasswordCall
  | { command: "ports" | "help" | "version" }
  | DoctorCall
  | RunCall
  | { command: "import"; file: string }
  | ListenCall
  | RehearseCall;

export const USAGE = `Usage:
  tutti start [--port N] [--data DIR]   run the dashboard and the editor (port 1880, data in ~/.tutti)
      [--host ADDRESS]                  0.0.0.0 lets other computers connect, and needs a password
      [--band keys]                     open the second band: glockenspiel, piano and drum box
  tutti password [--data DIR]           set the editor's and the operator's passwords
      [--remove]
  tutti run FLOW --out DIR              run an experiment with no browser, and save its report
      [--full] [--restart] [--only NAME] [--recordings DIR] [--data DIR]
  tutti import CONFIG.yml               print the flow for a MechSync configuration
${REHEARSE_USAGE}
${LISTEN_USAGE}
  tutti ports                           list MIDI, serial and audio devices
  tutti doctor [--json]                 measure this computer's timing, and say what to change
  tutti --version`;

const PORT = number("--port", { min: 1, max: 65535, whole: true });
const HOST = field("--host", "an address such as 0.0.0.0, with no port", (value) =>
  typeof value === "string" && (isIP(value) !== 0 || /^[\w.-]+$/.test(value)) ? value.toLowerCase() : undefined,
);

const dataFolderOf = (given?: string): string => typedPath(given ?? "~/.tutti");

function readPasswordArguments(args: string[]): PasswordCall {
  const options = { data: { type: "string" }, remove: { type: "boolean" } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (positionals.length > 0)
    throw new Error("Others can see a command line. Run this with no password after it, and it will ask for one.");
  return { command: "password", remove: values.remove ?? false, dataFolder: dataFolderOf(values.data) };
}

export function readArguments([command, ...args]: string[]): Call {
  if (command === undefined || command === "help" || [command, ...args].some((arg) => ["--help", "-h"].includes(arg))) {
    return { command: "help" };
  }
  if (command === "--version") return { command: "version" };
  if (command === "ports") {
    parseArgs({ args });
    return { command };
  }
  if (command === "doctor") return readDoctor(args);
  if (command === "import") return { command, file: fileToImport(args) };
  if (command === "rehearse") return readRehearse(args);
  if (command === "listen") return readListenArguments(args);
  if (command === "run") return readRunArguments(args);
  if (command === "password") return readPasswordArguments(args);
  if (command !== "start") throw new Error(`There is no command "${command}".\n${USAGE}`);
  const { values } = parseArgs({
    args,
    options: { port: { type: "string" }, host: { type: "string" }, data: { type: "string" }, band: { type: "string" } },
  });
  return {
    command,
    port: parse(PORT, values.port ?? 1880),
    host: parse(HOST, values.host ?? LOOPBACK),
    ...(values.band !== undefined && { band: parse(choice("--band", BANDS), values.band) }),
    dataFolder: dataFolderOf(values.data),
  };
}
