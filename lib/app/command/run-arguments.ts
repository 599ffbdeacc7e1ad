import { parseArgs } from "node:util";
import { typedPath } from "../../base/file-names";

export interface RunCall {
  command: "run";
  flow: string;
  out: string;
  /** Left out, each experiment has the size that its flow gives it. */
  size?: "quick" | "full";
  only?: string;
  recordings?: string;
  restart: boolean;
  /** Left out, trials and recordings are kept beside the report. */
  dataFolder?: string;
}

const [TEXT, FLAG] = [{ type: "string" }, { type: "boolean" }] as const;

export function readRunArguments(args: string[]): RunCall {
  const options = { out: TEXT, only: TEXT, recordings: TEXT, data: TEXT, full: FLAG, quick: FLAG, restart: FLAG };
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [flow, ...extra] = positionals;
  if (flow === undefined || extra.length > 0 || !values.out)
    throw new Error("Name one flow and a folder for its report: tutti run FLOW --out DIR");
  if (values.full && values.quick) throw new Error("Choose --quick or --full, not both.");
  return {
    command: "run",
    flow,
    out: typedPath(values.out),
    size: values.full ? "full" : values.quick ? "quick" : undefined,
    only: values.only,
    recordings: values.recordings && typedPath(values.recordings),
    restart: values.restart ?? false,
    dataFolder: values.data && typedPath(values.data),
  };
}
