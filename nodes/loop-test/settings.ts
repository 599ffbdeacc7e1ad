import * as v from "valibot";
import { number, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  port: setting(text("Port"), ""),
  /** Blank is the same port. */
  returnPort: setting(text("Return port"), ""),
  count: setting(
    v.pipe(
      number("Count", { min: 2, max: 1_000_000, whole: true }),
      v.multipleOf(2, "Count must be even, so that every note is ended."),
    ),
    400,
  ),
  /** Messages a whole number of ms apart would all meet a USB poll alike, and show no humps. */
  intervalMs: setting(number("Interval", { min: 1, max: 10_000 }), 2.5),
};
