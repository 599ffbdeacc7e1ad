import { computed, defineComponent } from "vue";
import { CHART_SPAN_MS, type Evidence, TOLERANCE_MS } from "../../lib/app/show/view";
import template from "./chart.html";
import { scaleFor } from "./chart-scale";
import { colourOf } from "./colours";
import { usePart } from "./part";

const REDRAW_MS = 250;
const MEASURED = ["microphones", "heard"] as const;
const MEANINGS: Record<Evidence, string> = {
  "simulated strikes": "Simulated strikes are when the simulated robot sounded, against when it should have.",
  heard: "Heard is when the microphone heard each note, against the band as a whole.",
  microphones: "Microphones measure when the instrument was heard.",
  "send times": "Send times show only when a note left the computer, not when it sounded.",
};

export default defineComponent({
  setup() {
    const { link, state } = usePart();
    const shownMs = computed(() => Math.ceil(link.nowMs.value / REDRAW_MS) * REDRAW_MS);
    const chart = computed(() => {
      const heard = link.points.value.filter(({ atMs }) => atMs <= shownMs.value);
      const endMs = Math.max(...heard.map(({ atMs }) => atMs));
      const series = Object.entries(state.value.cards).map(([instrument, { name, kind, state: connection }]) => {
        const own = heard.filter((point) => point.instrument === instrument && point.atMs > endMs - CHART_SPAN_MS);
        const expected = connection === "simulated" && kind !== "synth" ? "simulated strikes" : "send times";
        // Two kinds of evidence are never mixed under one label.
        const evidence: Evidence =
          MEASURED.find((one) => own.some((point) => point.evidence === one)) ?? own.at(-1)?.evidence ?? expected;
        const source = evidence === "heard" && state.value.listening.isSimulated ? " by a simulated microphone" : "";
        return {
          instrument,
          name,
          style: colourOf(state.value, instrument),
          evidence,
          label: evidence === "send times" ? "send times only" : evidence + source,
          points: own.filter((point) => point.evidence === evidence),
        };
      });
      const errorsMs = series.flatMap(({ points }) => points.map(({ errorMs }) => Math.abs(errorMs)));
      const { yOf, ticks } = scaleFor(errorsMs);
      const startMs = Math.min(...series.flatMap(({ points }) => points.map(({ atMs }) => atMs)));
      const xOf = (atMs: number): number => 1 + (98 * (atMs - startMs)) / CHART_SPAN_MS;
      const within = errorsMs.filter((errorMs) => errorMs <= TOLERANCE_MS).length;
      return {
        series: series.map(({ points, ...rest }) => ({
          ...rest,
          path: points.map(({ atMs, errorMs }) => `M${xOf(atMs).toFixed(2)} ${yOf(errorMs).toFixed(1)}h0`).join(""),
        })),
        band: { y: yOf(TOLERANCE_MS), height: yOf(-TOLERANCE_MS) - yOf(TOLERANCE_MS) },
        ticks,
        verdict:
          errorsMs.length > 0 ? `${within} of ${errorsMs.length} notes within ±${TOLERANCE_MS} ms` : "No notes yet",
        meaning: [...new Set(series.map(({ evidence }) => MEANINGS[evidence]))].join(" "),
      };
    });
    return { chart, TOLERANCE_MS, spanSeconds: CHART_SPAN_MS / 1000 };
  },
  template,
});
