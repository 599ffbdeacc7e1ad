import { TRACKS } from "../../lib/audio/detectors/tracks";
import { flag } from "../../lib/base/schema";
import { COMMON, setting } from "../shared/settings";

export const SETTINGS = {
  ...COMMON,
  tracks: setting(TRACKS, [
    { name: "stimulus", channel: 1, method: "edge" },
    { name: "response", channel: 2, method: "edge" },
  ]),
  saveMarkers: setting(flag("Save markers"), false),
};
