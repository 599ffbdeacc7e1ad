import { randomUUID } from "node:crypto";
import type { Experiment } from "./experiments";
import type { Runs } from "./runs";
import type { CalibrationView, Catalogue } from "./state";
import type { Uploads } from "./uploads";

export interface Snapshot extends Pick<Catalogue, "filesUrl" | "largestUploadBytes"> {
  uploads: Uploads;
  experiments(): Experiment[];
  reportStores(): string[];
  calibrations(): CalibrationView[];
}

/** Keeps the catalogue: what the flows and the disk held at the last look. */
export class CatalogueCache {
  experiments: Experiment[] = [];
  catalogue: Catalogue | undefined;
  edition = "";
  private reading: Promise<void> = Promise.resolve();
  private nextReading: Promise<void> | undefined;
  private isClosed = false;

  constructor(
    private readonly lab: Snapshot,
    private readonly runs: Runs,
    private readonly events: { changed(): void; plainly(error: unknown): string },
  ) {}

  /** Calls that come during one look share the next. It never fails. */
  refresh(): Promise<void> {
    return (this.nextReading ??= this.reading =
      this.reading.then(() => {
        this.nextReading = undefined;
        return this.read();
      }));
  }

  close(): void {
    this.isClosed = true;
  }

  private async read(): Promise<void> {
    const { lab } = this;
    if (this.isClosed) return;
    const problems: string[] = [];
    const attempt = async <T>(what: string, read: () => T | Promise<T>, otherwise: T): Promise<T> => {
      try {
        return await read();
      } catch (error) {
        problems.push(`The ${what} cannot be listed. ${this.events.plainly(error)}`);
        return otherwise;
      }
    };
    this.experiments = await attempt("experiments", () => lab.experiments(), []);
    const catalogue: Catalogue = {
      experiments: this.experiments.map(({ view }) => view),
      ...(await attempt("past runs", () => this.runs.list(lab.reportStores()), { runs: [], olderRuns: 0 })),
      calibrations: await attempt("calibrations", () => lab.calibrations(), []),
      takes: lab.uploads.views,
      problems,
      filesUrl: lab.filesUrl,
      largestUploadBytes: lab.largestUploadBytes,
    };
    if (JSON.stringify(catalogue) === JSON.stringify(this.catalogue)) return;
    [this.catalogue, this.edition] = [catalogue, randomUUID()];
    this.events.changed();
  }
}
