import type { NodeAPI, NodeDef } from "node-red";
import { listAudioDevices } from "../../lib/audio/live/devices";
import type { CaptureDevice } from "../../lib/app/capture/recorder";
import { readRig } from "../../lib/sim/audio/rigs";
import type { Listen } from "../../lib/app/capture/simulated-take";
import { SimulatedBench } from "../../lib/sim/boards/simulated-bench";
import type { InstrumentAction } from "../../lib/ports/instrument-action";
import { messageOf } from "../../lib/base/words";
import type { AudioDeviceNode } from "../shared/audio-device";
import { portOf } from "../shared/port";
import { editorRoute } from "../shared/routes";
import { parseSettings } from "../shared/settings";
import { SETTINGS } from "./settings";

/** `ids` name the port at each microphone, and a blank one hears nothing. */
function listenTo(RED: NodeAPI, ids: string[]): Listen {
  return (hear) => {
    const ears = ids.flatMap((id, microphone) =>
      id ? [{ port: portOf(RED, id), listener: (action: InstrumentAction) => hear(microphone, action) }] : [],
    );
    for (const { port, listener } of ears) port.actionListeners.add(listener);
    return () => ears.forEach(({ port, listener }) => port.actionListeners.delete(listener));
  };
}

function readDevice(RED: NodeAPI, config: NodeDef): CaptureDevice {
  const { kind, rig, parameters, input, output, channels, sampleRate, firstPort, secondPort } = parseSettings(
    SETTINGS,
    config,
  );
  return kind === "live"
    ? { kind, card: { input, output, channels, sampleRate } }
    : {
        kind,
        rig: readRig(rig, parameters),
        bench: new SimulatedBench(),
        listen: listenTo(RED, [firstPort, secondPort]),
      };
}

export = (RED: NodeAPI): void => {
  RED.nodes.registerType("audio-device", function (this: AudioDeviceNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      const device = readDevice(RED, config);
      this.audio = { device };
      // Not at once, because the boards on the bench are closing too, and have their last words to say.
      if (device.kind === "simulated")
        this.on("close", () => void setTimeout(() => void device.bench.close(), 5000).unref());
    } catch (error) {
      this.audio = `Check the settings of this node's audio device. ${messageOf(error)}`;
    }
  });

  editorRoute(RED, "get", "audio-devices", "audio-device.read", listAudioDevices);
};
