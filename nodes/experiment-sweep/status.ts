import { minutesAndSeconds } from "../../lib/base/words";
import { labelled } from "../shared/lab";
import type { SweepProgress } from "./progress";

export const COLOURS = {
  running: "blue",
  waiting: "yellow",
  finished: "green",
  cancelled: "grey",
  failed: "red",
} as const;

export function statusOf({ state, done, of, leftMs, simulated }: SweepProgress): string {
  if (state === "waiting") return "waiting for you";
  if (state === "cancelled" || state === "failed") return `${state} ${done}/${of}`;
  if (state === "finished") return labelled(simulated, "done");
  return simulated
    ? labelled(true, `${done}/${of}`)
    : `${done}/${of}${leftMs === undefined ? "" : `, ${minutesAndSeconds(leftMs)}`}`;
}
