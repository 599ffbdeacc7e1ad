import { basename, dirname, extname, join } from "node:path";
import type { NodeAPI } from "node-red";
import type { ListeningSetup } from "../../lib/app/show/listening/band-listening";
import type { Source } from "../../lib/app/show/listening/protocol";
import { messageOf } from "../../lib/base/words";
import { audioDeviceOf } from "../shared/audio-device";
import { openListening } from "../shared/services";
import type { Parsed } from "../shared/settings";
import type { SETTINGS } from "./settings";

/** A microphone that is set up wrongly is a fault, and the show goes on without it. */
function sourceOf(RED: NodeAPI, id: string, input: number): Source | string {
  try {
    const { device } = audioDeviceOf(RED, id);
    if (device.kind === "live") return { kind: "live", card: device.card, input: input - 1 };
    if (device.rig.name === "microphones") return { kind: "simulated", card: device.rig.parameters };
    return "That simulated rig has no microphone. Make the Show node's audio device live, or choose Microphones as its rig.";
  } catch (error) {
    return messageOf(error);
  }
}

/** What it keeps lies beside `showPath`. */
export function listeningSetup(RED: NodeAPI, settings: Parsed<typeof SETTINGS>, showPath: string): ListeningSetup {
  return {
    source: settings.microphone ? sourceOf(RED, settings.microphone, settings.microphoneInput) : undefined,
    open: openListening,
    path: join(dirname(showPath), `${basename(showPath, extname(showPath))}-listening.json`),
  };
}
