/** What was measured, as it comes from a node, from a whole experiment or in a file. */
import { isRecording } from "../../lib/audio/recordings/recording";
import type { Message } from "../../lib/play/routing/timed-output";
import { pack } from "../../lib/measure/table/input";
import { isTable, LARGEST_MS, type Table } from "../../lib/measure/table/table";

export const isSimulated = ({ simulated, recording, payload }: Message): boolean =>
  simulated === true || (isRecording(recording) && recording.simulated) || (isTable(payload) && payload.simulated);

/** The file that a message names, unless the payload holds data. An inject node's timestamp is none. */
export function fileNamed({ filename, payload }: Message): string | undefined {
  const isBare = payload === undefined || payload === "" || (typeof payload === "number" && payload > LARGEST_MS);
  return isBare && typeof filename === "string" && filename !== "" ? filename : undefined;
}

export async function tableIn({ payload }: Message): Promise<Table | undefined> {
  if (!Array.isArray(payload)) return isTable(payload) ? payload : undefined;
  // The CSV reader comes with this, and is kept off the start-up path.
  const { unpack } = await import("../../lib/measure/table/unpack.js");
  return unpack(await pack(payload), { valueColumns: [], decimal: "point" }, []);
}
