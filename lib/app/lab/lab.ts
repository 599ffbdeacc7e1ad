/** What the Lab page's controller needs from Node-RED. */
import type { StatedTake } from "../../measure/experiments/stated-takes";
import type { Snapshot } from "./catalogue-cache";
import type { LabState } from "./state";
import type { UploadWork } from "./upload-jobs";

/** A message for an experiment-sweep node. */
export interface Order {
  topic: "restart" | "resume" | "check" | "cancel" | "continue";
  size?: string;
  takes?: StatedTake[];
  /** Of the report. */
  title?: string;
}

export interface Lab extends Snapshot {
  dataFolder: string;
  work: UploadWork;
  order(experiment: string, order: Order): void;
  apply(calibration: string): unknown;
  undo(calibration: string): unknown;
  tell(state: LabState): void;
}
