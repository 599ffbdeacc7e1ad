import { register } from "../shared/editor/register";
import { SETTINGS } from "./settings";
import { addSidebar } from "./sidebar/sidebar";

register({ settings: SETTINGS, outputs: ["this instrument's notes"], describe: () => "band member" });
addSidebar();
