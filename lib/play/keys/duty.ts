/** How long a coil may stay on, after what it has done lately. */
import { DUTY_WINDOW_MS } from "../../profiles/key-profile";

export interface Pulse {
  readonly sendMs: number;
  endMs: number;
}

/**
 * The longest that `pulses[index]` may last, after the earlier ones. With `reserved`, it leaves enough for the coil to
 * be on for that share of the time that follows.
 */
export function dutyRoomMs(pulses: readonly Pulse[], index: number, duty: number, reserved = 0): number {
  if (duty >= 1) return Infinity;
  const allowedMs = duty * DUTY_WINDOW_MS;
  const startMs = pulses[index]?.sendMs ?? 0;
  let roomMs = Infinity;
  let usedMs = 0;
  // The fullest windows are those that open as a pulse starts.
  for (let at = index, pulse; (pulse = pulses[at]); at--) {
    const leftMs = pulse.sendMs + DUTY_WINDOW_MS - startMs;
    if (leftMs <= 0) break;
    if (at < index) usedMs += pulse.endMs - pulse.sendMs;
    if (usedMs + leftMs <= allowedMs) continue;
    roomMs = Math.min(roomMs, (allowedMs - usedMs - reserved * leftMs) / (1 - reserved));
  }
  return roomMs;
}
