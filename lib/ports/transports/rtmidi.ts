/** Loading RtMidi, and asking it for the system's ports. */
import { access, constants } from "node:fs/promises";
import type * as RtMidi from "@julusian/midi";
import { codeOf } from "../../base/words";
import type { Direction } from "../port-spec";
import { PortError } from "./transport";

export type Load = () => Promise<Pick<typeof RtMidi, "Input" | "Output">>;
export type Handle = RtMidi.Input | RtMidi.Output;

const SEQUENCER = "/dev/snd/seq";

export const loadRtMidi: Load = () => import("@julusian/midi");

function noSystem(advice: string): PortError {
  return new PortError(
    "no MIDI system",
    `This computer has no MIDI system that Tutti can use. ${advice} Serial and simulated ports work without it.`,
  );
}

/** RtMidi gives the same words for every failure to start, so the cause is read from ALSA's device. */
async function whyNoClient(): Promise<PortError> {
  if (process.platform !== "linux") return noSystem("Restart the computer.");
  try {
    await access(SEQUENCER, constants.R_OK | constants.W_OK);
  } catch (error) {
    return codeOf(error) === "EACCES"
      ? new PortError(
          "no permission",
          'This user may not use MIDI devices. Add it to the group "audio", and log in again.',
        )
      : noSystem("Load ALSA's sequencer (sudo modprobe snd-seq).");
  }
  return new PortError(
    "too many ports",
    "ALSA would not open another MIDI port. It has room for 64, over all programs. Close some.",
  );
}

/** On ALSA each handle is a client. Only its `destroy`, not `closePort`, gives that back. */
export async function createHandle(load: Load, direction: Direction): Promise<Handle> {
  const { Input, Output } = await load().catch(() => {
    throw noSystem(
      process.platform === "linux" ? "Install ALSA's library (sudo apt install libasound2)." : "Install Tutti again.",
    );
  });
  try {
    if (direction === "out") return new Output();
    const input = new Input();
    // RtMidi drops SysEx, clock and active sensing unless told otherwise.
    input.ignoreTypes(false, false, false);
    return input;
  } catch {
    throw await whyNoClient();
  }
}

/** RtMidi gives one name a call, so a port that comes or goes meanwhile can hide another. The list is then read again. */
export function portNames(handle: Handle): string[] {
  const names = Array.from({ length: handle.getPortCount() }, (_, index) => handle.getPortName(index));
  return handle.getPortCount() === names.length ? names : portNames(handle);
}
