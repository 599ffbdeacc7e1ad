import { portLabel, register } from "../shared/editor/register";
import { SETTINGS } from "./settings";

register("midi-out", { settings: SETTINGS, ports: ["port"], describe: ({ port }) => portLabel(port) || "midi out" });
