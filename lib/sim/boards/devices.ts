import type { DeviceSettings } from "./device-settings";
import { StreamParser } from "../../midi/stream-parser";
import { byteMs } from "../../midi/uart";
import { seededNormal, seededUniform } from "../../base/random";

/** A byte, and when it has fully arrived: the end of its stop bit. */
export interface TimedByte {
  byte: number;
  atMs: number;
}

/** MIDI gear between the boards, at 31250 baud. It knows only the bytes that it gets and when they arrive. */
export interface WireDevice {
  /** What it sends on. The bench holds back a byte that would start before this one arrived, or on a busy wire. */
  receive(byte: TimedByte): TimedByte[];
}

/** A cable carries the line itself, so it works at any baud rate and keeps a sender's faults. */
export type DeviceUnderTest = WireDevice | "cable";

/** When an interface takes up a message that arrived at `arrivalMs`, or undefined if it loses it. */
type Admit = (arrivalMs: number) => number | undefined;

function polls({ pollMs, clockErrorPpm }: DeviceSettings, normal: () => number): Admit {
  const periodMs = pollMs * (1 + clockErrorPpm / 1e6);
  // Normal numbers this wide are uniform within a period.
  const phaseMs = normal() * 100 * periodMs;
  return (arrivalMs) => phaseMs + Math.ceil((arrivalMs - phaseMs) / periodMs) * periodMs;
}

function queues({ serviceMs, queueLimit }: DeviceSettings): Admit {
  let freeMs = -Infinity;
  return (arrivalMs) => {
    if (freeMs - arrivalMs > queueLimit * serviceMs) return undefined;
    const startMs = Math.max(arrivalMs, freeMs);
    freeMs = startMs + serviceMs;
    return startMs;
  };
}

/** An interface and a computer that sends each whole message straight back out. */
function midiInterface({ latencyMs, jitterMs }: DeviceSettings, admit: Admit, normal: () => number): WireDevice {
  const messages: number[][] = [];
  const parser = new StreamParser((bytes) => messages.push(bytes));
  return {
    receive({ byte, atMs }) {
      parser.feed([byte]);
      return messages.splice(0).flatMap((bytes) => {
        const admittedMs = admit(atMs);
        if (admittedMs === undefined) return [];
        const lastMs = admittedMs + latencyMs + jitterMs * normal();
        return bytes.map((out, index) => ({ byte: out, atMs: lastMs - (bytes.length - 1 - index) * byteMs() }));
      });
    },
  };
}

export function createDevice(settings: DeviceSettings): DeviceUnderTest {
  const normal = seededNormal(settings.seed);
  switch (settings.kind) {
    case "cable":
      return "cable";
    case "steady":
      return midiInterface(settings, (arrivalMs) => arrivalMs, normal);
    case "polling":
      return midiInterface(settings, polls(settings, normal), normal);
    case "lossy": {
      const uniform = seededUniform(settings.seed + 1);
      return midiInterface(
        settings,
        (arrivalMs) => (100 * uniform() < settings.lossPercent ? undefined : arrivalMs),
        normal,
      );
    }
    case "congested":
      return midiInterface(settings, queues(settings), normal);
  }
}
