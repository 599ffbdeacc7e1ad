import type { Progress } from "../../base/jobs/progress";
import { type Evidence, remark } from "../evidence/evidence";
import { withFewPictures } from "../stats/stream";
import { pack } from "../table/input";
import { joined, type Table, withFactors } from "../table/table";
import { unpack } from "../table/unpack";
import { type Baseline, lessBaseline } from "./baseline";
import { RunFolder } from "./store";

export interface Gathering {
  folder: string;
  trials: number;
  baseline?: Baseline;
}

/** Reads a run's trials back into one table. */
export async function gatherRun(
  { folder, trials, baseline }: Gathering,
  progress: Progress,
): Promise<{ table: Table; evidence: Evidence[] }> {
  const store = new RunFolder(folder);
  const tables: Table[] = [];
  let evidence: Evidence[] = [];
  for (let index = 0; index < trials; index++) {
    progress(index / trials);
    const { factors, payload, simulated, evidence: own } = store.load(index);
    evidence = withFewPictures([...evidence, ...own.map((take) => ({ ...take, factors }))]);
    if (payload === undefined) continue;
    const table = unpack(await pack(payload), { valueColumns: [], decimal: "point" }, []);
    tables.push({ ...withFactors(table, factors), simulated: simulated || table.simulated });
  }
  if (tables.length === 0) {
    throw new Error(
      `Every trial was left out, so there is nothing to report. ${evidence.flatMap(({ warnings }) => warnings).at(-1) ?? ""}`,
    );
  }
  const table = joined(tables);
  if (!baseline) return { table, evidence };
  const less = lessBaseline(table, baseline);
  const named = `${baseline.factor} "${baseline.level}"`;
  evidence.push(
    less
      ? remark({ method: `The mean of ${named} in the same condition was subtracted as the baseline.` })
      : remark({ warnings: [`No baseline was subtracted, because ${named} has no values in some condition.`] }),
  );
  return { table: less ?? table, evidence };
}
