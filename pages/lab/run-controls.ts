import { computed, defineComponent, onUnmounted, ref } from "vue";
import { type Activity, isUnderWay } from "../../lib/app/lab/state";
import { counted, minutesAndSeconds } from "../../lib/base/words";
import { EXPERIMENT_PROPS } from "./experiment-props";
import { useLink } from "./link";
import template from "./run-controls.html";

const PURPOSES = { quick: "Quick run", full: "Full run", analysis: "Analysis", check: "Level check" };

const STATES: Record<Activity["state"], string> = {
  starting: "is starting",
  running: "in progress",
  waiting: "is waiting for you",
  reporting: "is being written up",
  finished: "finished",
  cancelled: "cancelled",
  failed: "failed",
};

export default defineComponent({
  template,
  props: EXPERIMENT_PROPS,
  setup(props) {
    const link = useLink();
    const nowMs = ref(performance.now());
    const timer = setInterval(() => (nowMs.value = performance.now()), 1000);
    onUnmounted(() => clearInterval(timer));

    const isActive = computed(() => isUnderWay(props.activity) || props.activity?.state === "reporting");
    const headline = computed(
      () => props.activity && `${PURPOSES[props.activity.purpose]} ${STATES[props.activity.state]}`,
    );
    const timeLeft = computed(() => {
      const { state, leftMs, elapsedMs = 0 } = props.activity ?? {};
      if (state !== "running" && (state !== "waiting" || leftMs === undefined)) return "";
      const passedMs = state === "running" ? Math.max(0, nowMs.value - link.heardAtMs) : 0;
      // Nothing can be said of the time left until a trial has been timed.
      if (leftMs === undefined) return `${minutesAndSeconds(elapsedMs + passedMs)} so far`;
      return leftMs - passedMs < 1000 ? "Nearly done" : `About ${minutesAndSeconds(leftMs - passedMs)} left`;
    });
    const interrupted = computed(() => props.experiment.sizes.filter(({ saved }) => saved));
    return { link, PURPOSES, counted, isActive, headline, timeLeft, interrupted };
  },
});
