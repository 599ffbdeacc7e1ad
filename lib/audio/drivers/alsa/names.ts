import type { SoundDevice } from "../sound-system";

/** Names that ALSA offers everywhere, but which lead to no device of their own. */
const PLUGINS = /:CARD=|^(null|sysdefault|lavrate|samplerate|speexrate|speex|upmix|vdownmix|oss|jack)$/;

/** A Raspberry Pi's HDMI output takes only IEC958 subframes. Under the name `hdmi:`, ALSA packs samples into them. */
const PI_HDMI = "vc4-hdmi";

/** From `arecord -l`. A card goes by its id, because its number depends on the order of plugging in. */
export function cardsIn(text: string): SoundDevice[] {
  const lines = text.matchAll(/^card \d+: (\S+) \[(.*?)\], device (\d+): (.*?) ?\[.*\]$/gm);
  return [...lines].map(([, id = "", card = "", device = "", stream = ""]) => ({
    address: `${card.startsWith(PI_HDMI) ? "hdmi" : "hw"}:CARD=${id},DEV=${device}`,
    name: `${card}: ${stream}${device === "0" ? "" : ` #${device}`}`,
    isDefault: false,
  }));
}

/** From `arecord -L`: sound servers, and what the user's ALSA configuration defines. */
export function otherNamesIn(text: string): SoundDevice[] {
  return [...text.matchAll(/^(\S+)$(?:\n +(.+))?/gm)]
    .map(([, address = "", name = address]) => ({ address, name, isDefault: address === "default" }))
    .filter(({ address }) => !PLUGINS.test(address));
}
