import { text } from "../../lib/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = { ...COMMON, port: setting(text("Port"), "") };
