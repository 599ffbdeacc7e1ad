import type { NodeAPI } from "node-red";
import { RecordingStore } from "../../lib/audio/recordings/store";
import { inDataFolder } from "./folders";

export const recordingStore = (RED: NodeAPI): RecordingStore => new RecordingStore(inDataFolder(RED, "recordings"));
