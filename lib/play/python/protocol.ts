/** What Tutti and bridge.py say to each other: a line of JSON for each request, and one for its answer. */

/** The bridge's first line. Whatever comes before it was printed by the interpreter's own start-up. */
export const GREETING = "tutti-bridge 1";

/** Enough for the longest SysEx message as a list of numbers. */
export const LONGEST_LINE = 8 * 2 ** 20;
export const MOST_RESULTS = 1000;

/** The function of a script that takes messages: MechSync's, or the whole-message one. */
export type Form = "call" | "on_message";

export interface Script {
  code: string;
  /** As tracebacks name it. */
  filename: string;
  /** The folders in which `import` looks first. */
  importFrom: string[];
}

export interface Answer {
  /** By Python's own clock. */
  runMs: number;
  result: unknown;
  /** An exception, with its traceback. */
  error?: string;
}

/** `skip` runs nothing. It keeps a message that the script does not see in its place among the others. */
export function request(verb: Form | "load" | "on_stop" | "skip", argumentJson = "null"): string {
  return `["${verb}",${argumentJson}]\n`;
}

export function readAnswer(line: string): Answer {
  const [runNs, result, error] = JSON.parse(line) as [number, unknown, string?];
  return { runMs: runNs / 1e6, result, error };
}
