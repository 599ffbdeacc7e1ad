/** How an experiment is getting on. */
import type { Size } from "./plan";

/** A run at a size, an analysis of recordings made elsewhere, or one trial that is played to check the levels. */
export type Purpose = Size | "analysis" | "check";

export interface SweepProgress {
  node: string;
  title: string;
  purpose: Purpose;
  state: "running" | "waiting" | "finished" | "cancelled" | "failed";
  done: number;
  of: number;
  /** How many trials were already saved when it began. */
  resumed: number;
  leftMs?: number;
  /** The current condition, what the person must do, or what went wrong. */
  text: string;
  simulated: boolean;
}
