import type { Node, NodeAPI } from "node-red";
import type { CaptureDevice, Capture } from "../../lib/app/capture/recorder";
import type { Message } from "../../lib/play/routing/timed-output";

export interface RunningTake {
  session: Capture;
  /** The message that started it. */
  msg: Message;
  /** The node that stopped it gives the recording, in place of the one that started it. */
  isClaimed: boolean;
}

/** The nodes that share a device share its take, so one can start it and another stop it. */
export interface AudioDevice {
  device: CaptureDevice;
  take?: RunningTake;
}

export interface AudioDeviceNode extends Node {
  /** The device, or what is wrong with its settings. */
  audio: AudioDevice | string;
}

export function audioDeviceOf(RED: NodeAPI, id: string): AudioDevice {
  const audio = (RED.nodes.getNode(id) as Partial<AudioDeviceNode> | null)?.audio;
  if (audio === undefined) throw new Error("No audio device is chosen. Open this node and choose or add one.");
  if (typeof audio === "string") throw new Error(audio);
  return audio;
}
