/** Linux: the card itself, in its own sample format, through arecord and aplay. */
import type { SoundSystem } from "../sound-system";
import { cardsIn, otherNamesIn } from "./names";
import { probe } from "./probe";
import { ask } from "./programs";
import { play, record } from "./streams";

export const alsaSystem: SoundSystem = {
  devices: async (way) => [...cardsIn(await ask(way, ["-l"])), ...otherNamesIn(await ask(way, ["-L"]))],
  async input(device, channels, sampleRate) {
    const setup = await probe(ask, "input", device, channels, sampleRate);
    return { ...setup, record: (events) => record(setup, events) };
  },
  async output(device, channels, sampleRate) {
    const setup = await probe(ask, "output", device, channels, sampleRate);
    return { ...setup, play: (sound, events) => play(setup, sound, events) };
  },
};
