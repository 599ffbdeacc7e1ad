import { alsaSystem } from "../drivers/alsa/system";
import { decibriSystem } from "../drivers/decibri";
import type { SoundSystem } from "../drivers/sound-system";

/**
 * On Linux, decibri cannot open a card that has only whole-number samples, as nearly all have, except through ALSA's
 * converter, and there it takes two channels at 44100 Hz whatever the card does. TUTTI_AUDIO=decibri chooses it even
 * so, which lets Linux test the code that macOS and Windows run.
 */
export function soundSystem(): SoundSystem {
  return process.platform === "linux" && process.env.TUTTI_AUDIO !== "decibri" ? alsaSystem : decibriSystem();
}
