import { runJob } from "../../lib/app/jobs/run";
import { scratchPath } from "../../lib/audio/recordings/store";
import { TaskQueue } from "../../lib/base/jobs/queue";

/** One at a time, however many are asked for. */
const queue = new TaskQueue();

/** Makes the file that a request asks for, from the report in `folder`. */
export function exportedTake(folder: string, query: (name: string) => string): Promise<{ path: string; name: string }> {
  return queue.add(async () => {
    const path = scratchPath();
    return { path, name: await runJob("exportTake", { folder, take: query("take"), kind: query("kind"), path }) };
  });
}
