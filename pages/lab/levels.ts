import { computed, defineComponent } from "vue";
import { isUnderWay, type Meter } from "../../lib/app/lab/state";
import { EXPERIMENT_PROPS } from "./experiment-props";
import template from "./levels.html";
import { useLink } from "./link";

const RANGE_DB = 60;

const ADVICE: Record<Meter["state"], string> = {
  good: "good",
  quiet: "quiet",
  noise: "only noise: check the cable",
  silent: "silent: check the cable",
  clipped: "clipped: turn it down",
};

export default defineComponent({
  template,
  props: EXPERIMENT_PROPS,
  setup(props) {
    // An upload's channels are not the inputs.
    const heard = computed(() => (props.activity?.purpose === "analysis" ? undefined : props.activity));
    const inputs = computed(() => {
      const [{ tracks }, meters] = [props.experiment, heard.value?.meters ?? []];
      const count = Math.max(meters.length, ...tracks.map(({ channel }) => channel));
      return Array.from({ length: count }, (_, index) => {
        const meter = meters[index];
        const names = tracks.filter(({ channel }) => channel === index + 1).map(({ name }) => name);
        const isSpare = tracks.length > 0 && names.length === 0;
        const missing = meters.length > 0 ? "no such input" : "";
        return {
          name: isSpare ? "not used" : names.join(", "),
          state: isSpare ? "spare" : meter?.state,
          percent: meter ? Math.max(0, Math.min(100, 100 * (1 + meter.peakDb / RANGE_DB))) : 0,
          reading: meter ? `${Math.round(meter.peakDb)} dB${isSpare ? "" : `, ${ADVICE[meter.state]}`}` : missing,
        };
      });
    });
    const isChecking = computed(() => heard.value?.purpose === "check" && isUnderWay(heard.value));
    return { link: useLink(), heard, inputs, isChecking };
  },
});
