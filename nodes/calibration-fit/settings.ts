import { text } from "../../lib/base/schema";
import { COMMON, INSTRUMENT, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  /** Within the data folder, unless it is absolute. */
  file: setting(text("CSV file"), "moves.csv"),
  ...INSTRUMENT,
};
