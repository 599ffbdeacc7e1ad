/** Progress leaves the node's last output, and is told to editors and to `tutti run` under this topic. */
export const PROGRESS_TOPIC = "tutti/sweep";

export type { SweepProgress } from "../../lib/measure/experiments/progress";
