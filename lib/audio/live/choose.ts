import type { SoundDevice, SoundSystem, Way } from "../drivers/sound-system";

/** An empty address means the system's default, or the first device where there is no default. */
export async function chooseDevice(system: SoundSystem, way: Way, address: string): Promise<SoundDevice> {
  const devices = await system.devices(way);
  if (devices.length === 0) throw new Error(`This computer has no audio ${way}. Plug in a sound card.`);
  const device =
    address === ""
      ? (devices.find(({ isDefault }) => isDefault) ?? devices[0])
      : (devices.find((one) => one.address === address) ?? devices.find(({ name }) => name === address));
  if (device) return device;
  const others = devices.map(({ name, address }) => `"${name}" (${address})`).join(", ");
  throw new Error(`There is no audio ${way} "${address}". Plug it in, or choose one of these: ${others}.`);
}
