/** What a rehearsal is told about the show. It is plain data, so that it can be sent to a thread. */
import { DRUMBOT_ARMS } from "../../profiles/drum-kit";
import type { MapperOptions } from "../instruments/drum-mapper";
import type { PlannerOptions } from "../instruments/string-planner";
import type { StringProfile } from "../../profiles/string-profile";
import type { PartChoice } from "../../midi/parts/roles";
import { number } from "../../base/schema";

export interface StringRobotSetup extends PlannerOptions {
  profile: StringProfile;
}

export interface Playing {
  bassChannel: PartChoice;
  drumChannel: PartChoice;
  tempoPercent: number;
  transpose: number;
}

export interface ShowSetup extends Playing {
  strings: StringRobotSetup;
  drums: MapperOptions;
  /** The least time between an arm's hits on two different drums. */
  armTravelMs: number;
}

export const AS_WRITTEN: Playing = { bassChannel: "auto", drumChannel: "auto", tempoPercent: 100, transpose: 0 };
export const DRUMBOT: MapperOptions = { arms: DRUMBOT_ARMS, related: true, unmapped: "pass" };

export const ARM_TRAVEL_MS = number("An arm's travel time", { min: 0, max: 10_000 });
/** A guess: the time that DrumBot's arms take is not published. */
export const GUESSED_ARM_TRAVEL_MS = 100;
