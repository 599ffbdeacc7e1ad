import { availableParallelism } from "node:os";
import { CpuBudget } from "../../base/time/cpu-budget";
import { APPROACHES, preciseClock, SYSTEM_TIMERS } from "../../base/time/precise-clock";
import { type Priority, raisePriority } from "./priority";

/** The most of a core that real-time work may take for long. A lone core has to run Node-RED too. */
const SHARES = { oneCore: 0.5, several: 0.9 };

function usedMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Sets this process up to time messages: the best priority on offer, and the way of waiting that suits it. */
export function keepTime(): Priority {
  const priority = raisePriority();
  preciseClock.measureTick();
  if (priority !== "realtime") return priority;
  preciseClock.approach = APPROACHES.realtime;
  const share = availableParallelism() > 1 ? SHARES.several : SHARES.oneCore;
  const budget = new CpuBudget(share, { ...SYSTEM_TIMERS, usedMs });
  const review = (): void => void setTimeout(review, budget.review()).unref();
  review();
  return priority;
}
