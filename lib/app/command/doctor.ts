import { parseArgs } from "node:util";
import { type Finding, findingsOf } from "../doctor/advice";
import { readComputer } from "../doctor/computer";
import { measureLateness } from "../doctor/probe";

export interface DoctorCall {
  command: "doctor";
  json: boolean;
}

/** With the start of two processes, the command takes under ten seconds. */
const MEASURE_MS = 8000;

export function readDoctor(args: string[]): DoctorCall {
  return { command: "doctor", json: parseArgs({ args, options: { json: { type: "boolean" } } }).values.json ?? false };
}

export function describeFindings(findings: readonly Finding[]): string {
  const sections = findings.map(({ topic, isFine, found, advice }) =>
    [
      `${topic}: ${isFine ? "fine" : "could be better"}`,
      found,
      ...advice.map((line) => line.replace(/^\$ /, "    ")),
    ].join("\n  "),
  );
  const ending = findings.every(({ isFine }) => isFine) ? "There is nothing to change." : "Nothing has been changed.";
  return [...sections, `${ending} The timing is this computer's alone: cables and devices add their own.`].join("\n\n");
}

export async function runDoctor({ json }: DoctorCall): Promise<void> {
  if (!json) console.log("Measuring for ten seconds. Leave running whatever runs during a show.\n");
  const lateness = await measureLateness(MEASURE_MS);
  const computer = readComputer();
  const findings = findingsOf(lateness, computer);
  console.log(
    json ? JSON.stringify({ version: 1, lateness, computer, findings }, null, 2) : describeFindings(findings),
  );
}
