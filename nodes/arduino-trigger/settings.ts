import { READ_FIELDS, SEND_FIELDS } from "../../lib/ports/boards/settings";
import { choice, number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  board: setting(text("Board"), ""),
  action: setting(choice("Action", ["send", "bytes", "listen", "stop", "open"]), "send"),
  baud: setting(SEND_FIELDS.baud, 31_250),
  output: setting(SEND_FIELDS.output, "uart"),
  method: setting(READ_FIELDS.method, "single-byte"),
  triggers: setting(SEND_FIELDS.triggers, "every-message"),
  count: setting(SEND_FIELDS.count, 100),
  intervalMs: setting(SEND_FIELDS.intervalMs, 5),
  lengthMs: setting(SEND_FIELDS.lengthMs, 20),
  channel: setting(SEND_FIELDS.channel, 1),
  note: setting(SEND_FIELDS.note, 60),
  velocity: setting(SEND_FIELDS.velocity, 100),
  program: setting(SEND_FIELDS.program, ""),
  settleMs: setting(SEND_FIELDS.settleMs, 200),
  /** On a real board: the wait before and after a run, and the quiet that ends listening. */
  restMs: setting(number("Rest", { min: 0, max: 60_000 }), 300),
};
