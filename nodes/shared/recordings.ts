import type { NodeAPI } from "node-red";
import { RecordingShelf } from "../../lib/audio/recordings/store";
import { inDataFolder } from "./folders";

export const recordingShelf = (RED: NodeAPI): RecordingShelf => new RecordingShelf(inDataFolder(RED, "recordings"));
