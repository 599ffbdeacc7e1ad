import type { NodeAPI } from "node-red";
import { runJob } from "../../lib/app/jobs/run";
import { type RecordingStore, UPLOAD_LIMIT_BYTES } from "../../lib/audio/recordings/store";
import { checkUpload, editorRoute } from "../shared/routes";

export function addRecordingRoutes(RED: NodeAPI, store: RecordingStore): void {
  editorRoute(RED, "get", "recordings", "audio-capture.read", () => store.list());

  editorRoute(RED, "post", "recordings", "audio-capture.write", async ({ query, body }) => {
    checkUpload(body, "recording", UPLOAD_LIMIT_BYTES);
    const { file } = await store.add(query("name"), body, (opening) => runJob("open", opening));
    return { file };
  });
}
