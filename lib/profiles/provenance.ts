import * as v from "valibot";
import { field, flag, record, text } from "../base/schema";

const DATE = field('"at"', "a date and time such as 2025-03-14T09:26:53Z", (value) =>
  typeof value === "string" && /^\d{4}-\d\d-\d\d/.test(value) && !Number.isNaN(Date.parse(value)) ? value : undefined,
);

/** When and how a profile was calibrated. */
export const PROVENANCE = record('"calibration"', {
  at: DATE,
  method: text('"method"'),
  simulated: flag('"simulated"'),
  summary: v.optional(text('"summary"')),
  distrust: v.optional(text('"distrust"')),
});
