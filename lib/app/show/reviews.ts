import { messageOf } from "../../base/words";
import type { ReviewJob } from "./jobs";
import type { Entry } from "./saved";
import type { Review } from "./view";

/** Keeps each song's verdict up to date, rehearsing one song at a time and only when something has changed. */
export class Reviews {
  private readonly done = new Map<string, { key: string; review: Review }>();
  private wanted = new Map<string, { key: string; job: ReviewJob }>();
  private asked = "";
  private working = false;

  constructor(
    private readonly review: (job: ReviewJob) => Promise<Review>,
    private readonly changed: () => void,
  ) {}

  of(file: string): { review?: Review; rehearsing: boolean } {
    return { review: this.done.get(file)?.review, rehearsing: this.isStale(file) };
  }

  want(entries: readonly Entry[], setting: Omit<ReviewJob, keyof Entry>): void {
    const asked = JSON.stringify([entries, setting]);
    if (asked === this.asked) return;
    this.asked = asked;
    const jobs = entries.map((entry) => ({ ...entry, ...setting }));
    this.wanted = new Map(jobs.map((job) => [job.file, { key: JSON.stringify(job), job }]));
    for (const file of this.done.keys()) if (!this.wanted.has(file)) this.done.delete(file);
    if (!this.working) void this.work();
  }

  close(): void {
    this.wanted.clear();
  }

  private isStale(file: string): boolean {
    return this.wanted.get(file)?.key !== this.done.get(file)?.key;
  }

  private async work(): Promise<void> {
    this.working = true;
    for (;;) {
      const next = [...this.wanted.values()].find(({ job }) => this.isStale(job.file));
      if (!next) break;
      const review = await this.review(next.job).catch((error: unknown): Review => ({
        verdict: "unreadable",
        headline: messageOf(error),
        text: "",
        durationMs: 0,
        parts: [],
        cures: [],
      }));
      if (!this.wanted.has(next.job.file)) continue;
      this.done.set(next.job.file, { key: next.key, review });
      this.changed();
    }
    this.working = false;
  }
}
