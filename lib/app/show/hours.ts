import type { Cancel, Clock } from "../../base/time/clock";
import type { Hours } from "./view";

const MINUTE_MS = 60_000;

const minutesOf = (time: string): number => Number(time.slice(0, 2)) * 60 + Number(time.slice(3));

/** Hours that run past midnight belong to the day on which they open. */
export function isOpen({ enabled, opens, closes, days }: Hours, now: Date): boolean {
  if (!enabled) return true;
  const [minute, day] = [now.getHours() * 60 + now.getMinutes(), now.getDay()];
  const [from, to] = [minutesOf(opens), minutesOf(closes)];
  if (from < to) return days.includes(day) && minute >= from && minute < to;
  return minute >= from ? days.includes(day) : minute < to && days.includes((day + 6) % 7);
}

/** Names the latest opening by its date, such as `2025-1-10`. */
export function openingDay({ opens }: Hours, now: Date): string {
  const daysAgo = now.getHours() * 60 + now.getMinutes() < minutesOf(opens) ? 1 : 0;
  const day = new Date(now.getFullYear(), now.getMonth(), now.getDate() - daysAgo, 12);
  return `${day.getFullYear()}-${day.getMonth() + 1}-${day.getDate()}`;
}

/** Says when the exhibition opens and closes. It looks each minute, as the wall clock may be put right after a power cut. */
export class OpeningHours {
  open = true;
  private cancelWatch: Cancel | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly today: () => Date,
    private readonly changed: (open: boolean) => void,
  ) {}

  keep(hours: Hours): void {
    this.close();
    const now = this.today();
    this.open = isOpen(hours, now);
    if (!hours.enabled) return;
    this.cancelWatch = this.clock.setTimer(this.clock.nowMs() + MINUTE_MS - (now.getTime() % MINUTE_MS), () => {
      const was = this.open;
      this.keep(hours);
      if (this.open !== was) this.changed(this.open);
    });
  }

  close(): void {
    this.cancelWatch?.();
  }
}
