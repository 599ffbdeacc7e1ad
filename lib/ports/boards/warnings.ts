/** What a board's counts say is wrong with a run. */
import { counted } from "../../base/words";
import type { ReadCounts, SendCounts } from "./protocol";

export function sendWarnings({ late }: SendCounts): string[] {
  return late > 0
    ? [`The send board fell behind on ${counted(late, "message")}. Lengthen the interval, or use the UART.`]
    : [];
}

export function readWarnings({ triggers, falseTriggers, strayBytes, cutShort }: ReadCounts): string[] {
  return [
    triggers === 0 && "The read board heard no notes. Check the MIDI cable and its optocoupler.",
    strayBytes + cutShort > 0 &&
      `The read board got ${counted(strayBytes, "stray byte")} and ${counted(cutShort, "broken message")}. Check the cable and the baud rate.`,
    falseTriggers > 0 &&
      `${counted(falseTriggers, "trigger")} of the read board marked a note-off sent as a note-on of velocity 0.`,
  ].filter((warning) => warning !== false);
}
