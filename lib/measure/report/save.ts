import { join } from "node:path";
import { cannotWrite, makeFolder, writeTogether } from "../../base/files";
import type { Progress } from "../../base/jobs/progress";
import { groupsOf } from "../table/groups";
import { factorNamed } from "../table/table";
import { summaryCsv, trialsCsv } from "./csv";
import { type Report, reportPage } from "./page";
import { ONSETS_FILE, REPORT_FILES, REPORT_VERSION } from "./store";
import { onsetsJson } from "./take-exports";

export function saveReport({ report, folder }: { report: Report; folder: string }, progress: Progress): void {
  const { title, date, version, results, table, takes } = report;
  const members = groupsOf(
    table,
    results.groupedBy.flatMap((name) => factorNamed(table, name) ?? []),
  );
  if (members.length !== results.groups.length)
    throw new Error("The statistics and msg.table do not belong together. Wire latency-stats straight to this node.");
  const page = reportPage(report, members);
  const stored = {
    format: "tutti-results",
    version: REPORT_VERSION,
    title,
    date,
    madeBy: `Tutti ${version}`,
    results,
    takes: takes.map((take) => ({ ...take, views: [], onsets: undefined })),
  };
  progress(0.3);
  try {
    makeFolder(folder);
    // Together, so that a report that is already in the folder is never half replaced.
    writeTogether([
      [join(folder, REPORT_FILES.trials), trialsCsv(table, results)],
      [join(folder, REPORT_FILES.summary), [summaryCsv(results)]],
      [join(folder, REPORT_FILES.results), [JSON.stringify(stored)]],
      [join(folder, ONSETS_FILE), [onsetsJson(takes)]],
      // Last, so that a folder with a page in it is complete.
      [join(folder, REPORT_FILES.report), [page]],
    ]);
  } catch (error) {
    throw cannotWrite(`Cannot save the report in "${folder}"`, error);
  }
}
