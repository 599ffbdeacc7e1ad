import type { NodeAPI } from "node-red";
import { describedProfile } from "../../lib/profiles/described";
import { defineDescription } from "../shared/instrument";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => defineDescription(RED, "string-instrument", SETTINGS, describedProfile);
