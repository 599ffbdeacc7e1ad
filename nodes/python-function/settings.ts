import { field, number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

const STARTER = `def on_message(msg):
    midi = msg["payload"]
    # Return a message, a list of them, or None.
    return msg
`;

/** Not trimmed, so that a traceback's line numbers are the editor's. */
const CODE = field("Code", "text", (value) => (typeof value === "string" ? value : undefined));

export const SETTINGS = {
  ...COMMON,
  code: setting(CODE, STARTER),
  /** A path here takes the place of `code`. */
  file: setting(text("File"), ""),
  durationMs: setting(number("The duration in ms", { min: 0, max: 3_600_000 }), 10),
  /** Counted from the end of the duration. */
  timeoutMs: setting(number("The time limit in ms", { min: 10, max: 3_600_000 }), 2000),
  python: setting(text("Python"), ""),
  folder: setting(text("The working folder"), ""),
};
