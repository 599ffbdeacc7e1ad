/** The reports on disk. A browser knows each only by an id, which is looked up here and is never part of a path. */
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { type Evidence, evidenceIn } from "../../measure/evidence/evidence";
import { listReports, REPORT_FILES, REPORT_VERSION } from "../../measure/report/store";
import { warningsOf } from "../../measure/report/warnings";
import { isResults, type Results } from "../../measure/stats/results";
import { isRecord } from "../../base/words";
import type { RunCard } from "./state";

const MOST_LISTED = 500;

export interface SavedRun {
  card: RunCard;
  results: Results;
  takes: Evidence[];
  warnings: string[];
}

export const runId = (folder: string): string => createHash("sha256").update(folder).digest("hex").slice(0, 16);

/** Gives the reason if it cannot be read. */
async function readRun(folder: string): Promise<SavedRun | string> {
  const stored: unknown = await readFile(join(folder, REPORT_FILES.results), "utf8")
    .then((json): unknown => JSON.parse(json))
    .catch(() => undefined);
  if (isRecord(stored) && Number(stored.version) > REPORT_VERSION)
    return "This run was saved by a newer version of Tutti. Its report can still be downloaded.";
  if (!isRecord(stored) || !isResults(stored.results))
    return "This run's figures are damaged or missing. Its report can still be downloaded.";
  const { results, title, date, takes } = stored;
  const { simulated, verdict } = results;
  return {
    card: {
      id: runId(folder),
      title: String(title),
      date: String(date),
      simulated,
      verdict,
      ...(results.doubts?.length && { isInDoubt: true }),
    },
    results,
    takes: evidenceIn(takes),
    warnings: warningsOf(results, evidenceIn(takes)),
  };
}

async function cardOf(folder: string): Promise<RunCard> {
  const run = await readRun(folder);
  if (typeof run !== "string") return run.card;
  const verdict = { pass: null, text: run };
  return { id: runId(folder), title: basename(folder), date: "", simulated: false, verdict, isDamaged: true };
}

export class Runs {
  private known = new Map<string, { folder: string; card: RunCard }>();

  /** The newest first. A report never changes, so each is read once. */
  async list(stores: string[]): Promise<{ runs: RunCard[]; olderRuns: number }> {
    const folders = [...new Set(stores)]
      .flatMap((store) => listReports(store).map((name) => ({ name, folder: join(store, name) })))
      .sort((a, b) => (a.name < b.name ? 1 : -1));
    const known: typeof this.known = new Map();
    for (const { folder } of folders.slice(0, MOST_LISTED)) {
      const id = runId(folder);
      known.set(id, this.known.get(id) ?? { folder, card: await cardOf(folder) });
    }
    this.known = known;
    return { runs: [...known.values()].map(({ card }) => card), olderRuns: folders.length - known.size };
  }

  async read(id: string): Promise<SavedRun> {
    const run = await readRun(this.folderOf(id));
    if (typeof run === "string") throw new Error(run);
    return run;
  }

  /** `name` is what to save it as. */
  file(id: string, wanted: string): { path: string; name: string } {
    const folder = this.folderOf(id);
    const file = Object.values(REPORT_FILES).find((one) => one === wanted);
    if (file === undefined) throw new Error("A run has no such file.");
    const label = this.known.get(id)?.card.simulated ? " (simulated)" : "";
    return { path: join(folder, file), name: `${basename(folder)}${label} ${file}` };
  }

  folderOf(id: string): string {
    const folder = this.known.get(id)?.folder;
    if (folder === undefined) throw new Error("There is no such run. It may have been moved or deleted.");
    return folder;
  }
}
