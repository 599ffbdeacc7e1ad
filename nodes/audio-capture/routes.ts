import type { NodeAPI } from "node-red";
import { type RecordingShelf, UPLOAD_LIMIT_BYTES } from "../../lib/audio/recordings/store";
import { checkUpload, editorRoute } from "../shared/routes";

export function addRecordingRoutes(RED: NodeAPI, shelf: RecordingShelf): void {
  editorRoute(RED, "get", "recordings", "audio-capture.read", () => shelf.list());

  editorRoute(RED, "post", "recordings", "audio-capture.write", async ({ query, body }) => {
    checkUpload(body, "recording", UPLOAD_LIMIT_BYTES);
    return { file: await shelf.add(query("name"), body) };
  });
}
