import type { NodeAPI } from "node-red";
import { runJob } from "../../lib/app/jobs/run";
import type { Show } from "../../lib/app/show/show";
import { messageOf } from "../../lib/base/words";
import { readUpload } from "../midi-player/routes";

const SONGS = "/dashboard-files/show/songs";

export function uploadPathOf(RED: NodeAPI, id: string): string {
  const root = (RED.settings.httpNodeRoot || "").replace(/\/$/, "");
  return `${root}${SONGS}?show=${encodeURIComponent(id)}`;
}

/** `shows` are the running ones, by their nodes' ids. */
export function addUploadRoute(RED: NodeAPI, shows: ReadonlyMap<string, Show>, folder: string): void {
  RED.httpNode.post(SONGS, (request, response) => {
    const upload = async (): Promise<string> => {
      const { show: id, name } = request.query;
      const bytes = await readUpload(request);
      const show = typeof id === "string" ? shows.get(id) : undefined;
      if (!show) throw new Error("The show is not running. Reload the page.");
      return show.upload(() => runJob("storeSong", { folder, name: typeof name === "string" ? name : "", bytes }));
    };
    upload().then(
      (file) => response.json({ file }),
      (error: unknown) => response.status(400).json({ error: messageOf(error) }),
    );
  });
}
