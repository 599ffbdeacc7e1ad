import { LONGEST_TAKE_MS } from "../../lib/audio/recordings/take";
import { choice, field, number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

/** A list of paths, or text with one on each line. */
export const FILES = field("The file", "a path, or a list of paths", (value) => {
  const paths: unknown = typeof value === "string" ? value.split(/\r?\n/) : value;
  if (!Array.isArray(paths) || !paths.every((path) => typeof path === "string")) return undefined;
  // Windows' "Copy as path" adds quotation marks.
  return paths.map((path) => path.trim().replace(/^"(.*)"$/, "$1")).filter(Boolean);
});

export const SETTINGS = {
  ...COMMON,
  action: setting(choice("Action", ["open", "record", "start", "stop"]), "open"),
  file: setting(FILES, ""),
  device: setting(text("Device"), ""),
  durationMs: setting(number("Length", { min: 1, max: LONGEST_TAKE_MS }), 5000),
};
