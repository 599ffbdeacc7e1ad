import type { PropType } from "vue";
import type { Activity, ExperimentView } from "../../lib/app/lab/state";

/** What each part of an experiment's panel is given. */
export const EXPERIMENT_PROPS = {
  experiment: { type: Object as PropType<ExperimentView>, required: true },
  activity: Object as PropType<Activity>,
  isLabBusy: Boolean,
} as const;
