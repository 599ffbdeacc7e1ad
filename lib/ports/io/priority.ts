import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { getPriority, setPriority } from "node:os";

/** What the system gave: real-time scheduling, a raised ordinary priority, or neither. */
export type Priority = "realtime" | "high" | "normal";

/** Below the kernel's interrupt threads (50), which have to carry the bytes that this process sends. */
export const FIFO_PRIORITY = 40;
const HIGHEST_NICE = -20;
/** The kernel kills a real-time thread that runs this long with no rest. Only a fault can, and the engine is restarted. */
const LONGEST_RUN_US = 5_000_000;

/** What to ask for, by the value of TUTTI_PRIORITY. */
const WISHES = new Map<string | undefined, (() => void)[]>([
  ["high", [askForHighest]],
  ["normal", []],
]);
/** Beside real-time, the first still serves the process's other threads, such as the one that reads MIDI devices. */
const EVERYTHING = [askForHighest, askForRealTime];

/** Any request may be refused, and the work goes on. */
function tryTo(ask: () => void): void {
  try {
    ask();
  } catch {
    // An ordinary user may only lower a priority.
  }
}

/** A field of /proc/self/stat, numbered as in proc(5). Undefined on other systems. */
function statField(number: number): number | undefined {
  try {
    const stat = readFileSync("/proc/self/stat", "utf8");
    return Number(stat.slice(stat.lastIndexOf(")") + 2).split(" ")[number - 3]);
  } catch {
    return undefined;
  }
}

const leadsSession = (): boolean => statField(6) === process.pid;
const isRealTime = (): boolean => (statField(40) ?? 0) > 0;

/** Node has no call for this. chrt changes the main thread only, which is the one that keeps time. */
function askForRealTime(): void {
  const pid = String(process.pid);
  execFileSync("chrt", ["--fifo", "--reset-on-fork", "--pid", String(FIFO_PRIORITY), pid], { stdio: "ignore" });
  execFileSync("prlimit", ["--pid", pid, `--rttime=${LONGEST_RUN_US}`], { stdio: "ignore" });
}

/** Windows takes this as its real-time class, or as high priority for an ordinary user. */
function askForHighest(): void {
  setPriority(HIGHEST_NICE);
  // Linux weighs a process only against its own session, and weighs the session by this (sched(7), "autogroup").
  if (leadsSession()) writeFileSync("/proc/self/autogroup", String(HIGHEST_NICE));
}

/** Linux shares the cores among sessions first. In one of its own, a process does not queue behind Node-RED's. */
export const wantsOwnSession = (): boolean => process.platform === "linux" && process.env.TUTTI_PRIORITY !== "normal";

/** Takes the best that is on offer. Gives what the process then has, which it may also have been started with. */
export function raisePriority(): Priority {
  for (const ask of WISHES.get(process.env.TUTTI_PRIORITY) ?? EVERYTHING) tryTo(ask);
  if (isRealTime()) return "realtime";
  return getPriority() < 0 ? "high" : "normal";
}
