import type { NodeAPI } from "node-red";
import { describedKeyProfile } from "../../lib/profiles/described-keys";
import { defineDescription } from "../shared/instrument";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => defineDescription(RED, "key-instrument", SETTINGS, describedKeyProfile);
