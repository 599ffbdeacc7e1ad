import { messageOf, quote } from "../../base/words";
import { FIRMWARE_VERSION } from "./protocol";

export class BoardError extends Error {
  /** `brief` fits a node's status. */
  constructor(
    readonly brief: string,
    message: string,
  ) {
    super(message);
  }
}

const FLASH = "Flash it with firmware/tutti_bench, as docs/how-to/boards.md describes.";

const REFUSALS = new Map([
  ["no-software-serial", "has no software serial. Choose the UART or bit-banging."],
  ["too-fast", "cannot fit these messages on the wire. Lengthen the interval or raise the baud rate."],
]);

/** Each takes the board's name as it starts a sentence, such as `The send board`. */
export const boardErrors = {
  wrongSketch: (name: string, heard: string) =>
    new BoardError("wrong sketch", `${name} is running another sketch: it said ${quote(heard)}. ${FLASH}`),
  wrongVersion: (name: string, version: string | undefined) =>
    new BoardError(
      "wrong firmware",
      `${name} has firmware version ${quote(version)}, but this Tutti needs version ${FIRMWARE_VERSION}. ${FLASH}`,
    ),
  neverAnswered: (name: string) =>
    new BoardError("no answer", `${name} does not answer. Check that the port is the Arduino's. If it is: ${FLASH}`),
  fellSilent: (name: string) =>
    new BoardError("no answer", `${name} has stopped answering. Unplug it, plug it in again and repeat the run.`),
  restarted: (name: string) =>
    new BoardError("board restarted", `${name} restarted during the run. Check its power and its wiring for a short.`),
  garbled: (name: string, heard: string) =>
    new BoardError("garbled answer", `${name} gave an answer that makes no sense: ${quote(heard)}. Check its cable.`),
  refused: (name: string, reason = "") =>
    new BoardError("refused", `${name} ${REFUSALS.get(reason) ?? `refused the command (${quote(reason)}).`}`),
  unplugged: (name: string, cause: unknown) =>
    new BoardError("unplugged", `${name} is no longer connected. ${messageOf(cause)}`),
  busy: (name: string) => new BoardError("busy", `${name} is in the middle of a run. Wait for it, or stop it.`),
  closed: (name: string) => new BoardError("closed", `${name} has been closed.`),
};
