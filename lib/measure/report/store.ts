/** Where reports are kept: one folder each, named by its date and title. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { datedName, firstFree } from "../../base/file-names";
import { cannotWrite, makeFolder } from "../../base/files";

/** Of a report's files together. */
export const REPORT_VERSION = 1;

export const REPORT_FILES = {
  report: "report.html",
  trials: "trials.csv",
  summary: "summary.csv",
  results: "results.json",
};

/** Not for download, since it holds the paths of recordings. */
export const ONSETS_FILE = "onsets.json";

/** Made at once, so that two reports of one second cannot both choose it. */
export function newReportFolder(store: string, title: string, now: Date): string {
  const folder = firstFree(store, datedName(now, title), "");
  try {
    makeFolder(folder);
  } catch (error) {
    throw cannotWrite(`Cannot make a folder for the report in "${store}"`, error);
  }
  return folder;
}

/** The newest first. */
export function listReports(store: string): string[] {
  const names = existsSync(store) ? readdirSync(store) : [];
  return names
    .filter((name) => existsSync(join(store, name, REPORT_FILES.report)))
    .sort()
    .reverse();
}
