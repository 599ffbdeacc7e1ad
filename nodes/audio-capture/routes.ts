import type { NodeAPI } from "node-red";
import { type RecordingStore, UPLOAD_LIMIT_BYTES } from "../../lib/audio/recordings/store";
import { checkUpload, editorRoute } from "../shared/routes";

export function addRecordingRoutes(RED: NodeAPI, store: RecordingStore): void {
  editorRoute(RED, "get", "recordings", "audio-capture.read", () => store.list());

  editorRoute(RED, "post", "recordings", "audio-capture.write", async ({ query, body }) => {
    checkUpload(body, "recording", UPLOAD_LIMIT_BYTES);
    return { file: await store.add(query("name"), body) };
  });
}
