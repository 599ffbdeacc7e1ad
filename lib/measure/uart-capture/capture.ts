/** Reads a logic analyser's or an oscilloscope's file, whichever kind it is. */
import type { Progress } from "../../base/jobs/progress";
import { decodeText } from "../../base/text";
import { readLevelsCsv } from "./levels-csv";
import type { Line, Wanted } from "./line";
import { isSigrokCsv, readSigrokCsv } from "./sigrok-csv";
import { readSession } from "./sigrok-session";
import { isZip } from "./zip";

export function readCapture(given: string | Uint8Array, wanted: Wanted, progress: Progress): Line {
  if (typeof given !== "string" && isZip(given)) return readSession(given, wanted, progress);
  const text = typeof given === "string" ? given : decodeText(given);
  if (text.startsWith("PK\u0003\u0004"))
    throw new Error("This is an archive, such as a sigrok session, that was read as text. Send it as a buffer.");
  if (text.startsWith("<SALEAE>")) throw new Error("This is Saleae's binary export. In Logic, export as CSV instead.");
  if (text.slice(0, 1000).includes("\0"))
    throw new Error(
      "This is neither text nor a sigrok session: it has zero bytes in it. For a recording, use audio-capture.",
    );
  if (/^\$timescale\b/m.test(text.slice(0, 5000))) throw new Error("This is a VCD file. Export the capture as CSV.");
  return isSigrokCsv(text) ? readSigrokCsv(text, wanted) : readLevelsCsv(text, wanted);
}
