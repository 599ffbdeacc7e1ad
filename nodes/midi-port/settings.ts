import { PORT_KINDS } from "../../lib/ports/port-spec";
import { USUAL_PATTERN } from "../../lib/ports/osc-pattern";
import { noteList } from "../../lib/midi/note-list";
import { choice, flag, number, optional, text } from "../../lib/base/schema";
import { COMMON, INSTRUMENT, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  kind: setting(choice("Kind", PORT_KINDS), "simulated"),
  address: setting(text("Device"), ""),
  baud: setting(number("Baud rate", { min: 50, max: 12_000_000, whole: true }), 31250),
  bootMs: setting(optional(number("Boot time", { min: 0, max: 60_000 })), ""),
  runningStatus: setting(flag("Running status"), true),
  /** The real MechBass's repeats scatter by this much. */
  scatterMs: setting(number("Scatter", { min: 0, max: 1000 }), 3.9),
  slowerPercent: setting(number("Slower by", { min: -90, max: 1000 }), 0),
  keyScatterMs: setting(number("Scatter", { min: 0, max: 1000 }), 0.8),
  deadKeys: setting(noteList("Dead keys"), ""),
  latencyMs: setting(number("Round trip", { min: 0, max: 500 }), 2),
  jitterMs: setting(number("Jitter", { min: 0, max: 100 }), 0.05),
  pollMs: setting(number("Polling", { min: 0.1, max: 100 }), 1),
  oscPattern: setting(text("Pattern"), USUAL_PATTERN),
  aheadMs: setting(number("Send early", { min: 0, max: 2000 }), 0),
  caFile: setting(text("CA file"), ""),
  ...INSTRUMENT,
};

/** Node-RED stores these apart from the flow, and leaves them out of an export. */
export const CREDENTIALS = { user: { type: "text" }, password: { type: "password" } } as const;
