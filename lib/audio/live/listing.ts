import type { Listed } from "../../base/listed";
import { counted } from "../../base/words";
import type { AudioDeviceList } from "./device-list";
import type { Mode, SoundSystem, Way } from "../drivers/sound-system";

function describeMode({ channels, sampleRate, mayConvert }: Mode): string {
  return `${counted(channels, "channel")}, ${sampleRate} Hz${mayConvert ? ", may resample" : ""}`;
}

async function listWay(system: SoundSystem, way: Way): Promise<Listed[]> {
  const listed: Listed[] = [];
  // One at a time, since two names can lead to one card.
  for (const device of await system.devices(way)) {
    const mode = await system[way](device).then(describeMode, () => "busy or unavailable");
    listed.push({ address: device.address, label: `${device.name} (${mode})` });
  }
  return listed;
}

export async function listDevices(system: SoundSystem): Promise<AudioDeviceList> {
  return { inputs: await listWay(system, "input"), outputs: await listWay(system, "output") };
}
