/** Prints the machine's audio devices as JSON, and exits. */
import { messageOf } from "../../base/words";
import type { AudioDeviceList } from "./device-list";
import { listDevices } from "./listing";
import { soundSystem } from "./platform";

async function list(): Promise<AudioDeviceList> {
  try {
    return await listDevices(soundSystem());
  } catch (error) {
    return { inputs: [], outputs: [], problem: messageOf(error) };
  }
}

void list().then((devices) => console.log(JSON.stringify(devices)));
