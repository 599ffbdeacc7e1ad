import { flag, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  title: setting(text("Title"), "Latency report"),
  preface: setting(text("Notes"), ""),
  ranked: setting(flag("Rank the conditions"), false),
  /** Within the data folder, unless it is absolute. */
  folder: setting(text("Folder"), "reports"),
};
