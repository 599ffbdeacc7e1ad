/** A loop test in the manner of FTAP: the I/O process stamps each message as it leaves and as it comes back. */
import type { IoClient } from "../../ports/io/client";
import { longestBootMs, type PortSpec } from "../../ports/port-spec";
import type { PortEvent } from "../../ports/io/protocol";
import { decode } from "../../midi/message";
import type { Clock } from "../../base/time/clock";
import { pause } from "../../base/time/pause";
import { startingAt } from "../../base/time/timing";
import { LoopLog, loopMessage } from "./loop";

export interface LoopPlan {
  out: PortSpec;
  back: PortSpec;
  count: number;
  intervalMs: number;
}

/** Messages are handed over this far ahead, so that a stall of the flow leaves no gap. */
const AHEAD_MS = 500;
const STEP_MS = 100;
const LONGEST_OPENING_MS = 10_000;
/** A measurement counts on every message, so a slow bootloader is given this much more than the port's boot time. */
const SERIAL_WAKE_MS = 1000;

export async function runLoop(
  io: IoClient,
  clock: Clock,
  { out, back, count, intervalMs }: LoopPlan,
  signal: AbortSignal,
  progress: (share: number) => void,
): Promise<LoopLog> {
  const log = new LoopLog();
  const failed = new AbortController();
  const ended = AbortSignal.any([signal, failed.signal]);
  const open = new Set<string>();
  const listener = (way: string) => (event: PortEvent) => {
    if (event.event === "sent") log.noteSent(event.atMs);
    else if (event.event === "input" && !event.isImplied) log.noteHeard(decode(event.bytes), event.atMs);
    else if (event.event === "state" && event.state === "down")
      failed.abort(Object.assign(new Error(event.reason), { brief: event.brief }));
    else if (event.event === "state" && event.state === "open") open.add(way);
  };
  const waitFor = async (isDone: () => boolean, longestMs: number): Promise<void> => {
    for (const endMs = clock.nowMs() + longestMs; !isDone() && clock.nowMs() < endMs;)
      await pause(clock, STEP_MS, ended);
  };
  const [input, output] = [io.open(back, "in", listener("in")), io.open(out, "out", listener("out"))];
  try {
    await waitFor(() => open.size === 2, LONGEST_OPENING_MS + Math.max(longestBootMs(out), longestBootMs(back)));
    if (open.size < 2) throw new Error(`The port "${out.address}" did not open. Unplug it and try again.`);
    if (out.kind === "serial") await pause(clock, SERIAL_WAKE_MS, ended);
    const startMs = clock.nowMs() + AHEAD_MS / 2;
    for (let index = 0; index < count;) {
      for (; index < count && startMs + index * intervalMs < clock.nowMs() + AHEAD_MS; index++) {
        output.send(loopMessage(index), startingAt(startMs + index * intervalMs), { stamped: true });
      }
      progress(log.sent / count);
      await pause(clock, STEP_MS, ended);
    }
    await waitFor(() => log.sent === count, LONGEST_OPENING_MS);
    await waitFor(() => log.returned >= count, 1000);
    return log;
  } finally {
    await Promise.all([input, output].map((handle) => handle.close({ keep: false })));
  }
}
