import { register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register({ settings: SETTINGS, outputs: ["this instrument's notes"], describe: () => "band member" });
