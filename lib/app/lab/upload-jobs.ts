/** The work that the lab does on uploads by itself. Pictures and analyses each go one at a time. */
import { TaskQueue } from "../../base/jobs/queue";
import type { FileAnalysis } from "./file-analysis";
import type { Waveform } from "./state";
import type { Take } from "./take";
import type { Overview, WaveformJob } from "./waveform";

export class Cancelled extends Error {}

/** Each runs in a thread. */
export interface UploadWork {
  waveform(job: WaveformJob, signal: AbortSignal): Promise<{ overview: Overview; waveform: Waveform }>;
  analyse(job: FileAnalysis, signal: AbortSignal): Promise<string>;
}

export class UploadJobs {
  private readonly pictures = new TaskQueue();
  private readonly analyses = new TaskQueue();
  /** With the choices that each was made for. */
  private readonly overviews = new WeakMap<Take, { choices: string; overview: Overview }>();

  constructor(private readonly work: UploadWork) {}

  waveform(take: Take, centresMs: number[] = [], step = 0): Promise<Waveform> {
    return this.pictures.add(async (signal) => {
      const [search, held] = [take.search(), this.overviews.get(take)];
      const choices = JSON.stringify([search.measure, search.tracks]);
      const known = held?.choices === choices ? held.overview : undefined;
      const { overview, waveform } = await this.work.waveform({ search, known, centresMs, step }, signal);
      this.overviews.set(take, { choices, overview });
      return waveform;
    });
  }

  /** One channel is taken to hold pairs of sounds only if it looks so. */
  async guessMeasure(take: Take): Promise<void> {
    if (take.view.measure === "pairs" && (await this.waveform(take)).tracks.length < 2)
      take.assign({ measure: "intervals" });
  }

  /** Gives the report's folder. */
  analyse(analysis: FileAnalysis): Promise<string> {
    return this.analyses.add((signal) => this.work.analyse(analysis, signal));
  }

  cancelAnalysis(): void {
    void this.analyses.cancel(new Cancelled("The analysis was cancelled."));
  }

  close(): void {
    this.cancelAnalysis();
    void this.pictures.cancel(new Cancelled("The lab has been changed. Load this page again."));
  }
}
