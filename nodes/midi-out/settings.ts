import { numberList, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  port: setting(text("Port"), ""),
  channels: setting(numberList("Channels", 16), ""),
};
