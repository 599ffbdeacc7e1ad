/** What note-match measured, as it comes from that node or from a whole experiment. */
import { isRecording } from "../../lib/audio/recordings/recording";
import type { Message } from "../../lib/play/routing/timed-output";
import { pack } from "../../lib/measure/table/input";
import { isTable, type Table } from "../../lib/measure/table/table";

export const isSimulated = ({ simulated, recording, payload }: Message): boolean =>
  simulated === true || (isRecording(recording) && recording.simulated) || (isTable(payload) && payload.simulated);

export async function tableIn({ payload }: Message): Promise<Table | undefined> {
  if (!Array.isArray(payload)) return isTable(payload) ? payload : undefined;
  // The CSV reader comes with this, and is kept off the start-up path.
  const { unpack } = await import("../../lib/measure/table/unpack.js");
  return unpack(await pack(payload), { valueColumns: [], decimal: "point" }, []);
}
