import { number } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  largestUploadMb: setting(number("Largest upload", { min: 1, max: 4096, whole: true }), 1024),
};
