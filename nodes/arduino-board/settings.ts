import { choice, text } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  kind: setting(choice("Kind", ["simulated", "serial"]), "simulated"),
  address: setting(text("Port"), ""),
  /** The simulated audio device that hears a simulated board. */
  rig: setting(text("Rig"), ""),
};

export const NO_PORT = "The board has no port. Choose one, or type its name.";
