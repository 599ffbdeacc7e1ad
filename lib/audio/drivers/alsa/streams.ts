import type { ChildProcessWithoutNullStreams } from "node:child_process";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import type { Playable } from "../../signals/render";
import { stimulusBlocks } from "../frames";
import type { Close, InputEvents, OutputEvents, StreamEvents } from "../sound-system";
import { decode, encode } from "./encodings";
import { argumentsFor, type AlsaSetup } from "./probe";
import { complaintIn, start } from "./programs";

/** A long buffer rides out a busy machine, and short periods still deliver promptly. A card may grant less. */
const BUFFERING = ["-v", "--buffer-time=1000000", "--period-time=25000"];

/** Follows what arecord or aplay says. `ended` gets no cause if it exited cleanly. */
function follow(
  child: ChildProcessWithoutNullStreams,
  { sampleRate }: AlsaSetup,
  events: StreamEvents,
  ended: (cause?: string) => void,
): Close {
  let complaint: string | undefined;
  let bufferMs = 0;
  createInterface({ input: child.stderr }).on("line", (line) => {
    complaint ??= complaintIn(line);
    bufferMs ||= (Number(/^ +buffer_size +: (\d+)/.exec(line)?.[1] ?? 0) * 1000) / sampleRate;
    // The program would carry on after the computer's sleep, with no word of how much is missing.
    if (line.startsWith("Suspended.")) events.failed("the computer went to sleep");
    const [, kind, stoppedMs] = /^(over|under)run!!!(?: \(at least ([\d.]+) ms)?/.exec(line) ?? [];
    // Recovering from an overrun also throws away the full buffer, which arecord's figure leaves out.
    if (kind) events.gap(Number(stoppedMs ?? 0) + (kind === "over" ? bufferMs : 0));
  });
  child.on("error", (error) => events.failed(error.message));
  child.on("close", (code, signal) => ended(code === 0 ? undefined : (complaint ?? signal ?? "no reason given")));
  return () => child.kill("SIGKILL");
}

export function record(setup: AlsaSetup, events: InputEvents): Close {
  const child = start("input", [...argumentsFor(setup), ...BUFFERING]);
  const frameBytes = setup.channels * setup.encoding.bytes;
  let rest = Buffer.alloc(0);
  child.stdout.on("data", (chunk: Buffer) => {
    const bytes = Buffer.concat([rest, chunk]);
    const whole = bytes.length - (bytes.length % frameBytes);
    rest = bytes.subarray(whole);
    if (whole > 0) events.samples(decode(bytes.subarray(0, whole), setup.encoding));
  });
  return follow(child, setup, events, (cause) => events.failed(cause ?? "arecord ended"));
}

export function play(setup: AlsaSetup, sound: Playable, events: OutputEvents): Close {
  const child = start("output", [...argumentsFor(setup), ...BUFFERING]);
  const source = Readable.from(stimulusBlocks(sound, setup.channels)).map((block: Float32Array) =>
    encode(block, setup.encoding),
  );
  source.on("error", (error) => events.failed(error.message));
  // A broken pipe means that aplay has ended, and its own reason is the better one.
  source.pipe(child.stdin).on("error", () => undefined);
  const close = follow(child, setup, events, (cause) => (cause ? events.failed(cause) : events.played()));
  return () => {
    source.destroy();
    close();
  };
}
