/** The methods in prose, with every setting, for a paper. */
import type { Detection } from "../../audio/detectors/extract";
import { SEARCH } from "../pairing/match";
import type { Pairing } from "../pairing/pair";
import { describeBudget } from "../stats/budget";
import { BLOCK } from "../stats/describe";
import { LOCKED, LOOSE } from "../stats/poll-period";
import { CRITICAL_DIP, SPREADS } from "../stats/polling";
import type { Results } from "../stats/results";
import { counted } from "../../base/words";
import type { Evidence } from "../evidence/evidence";

function detectionSentence({
  name,
  channel,
  method,
  threshold = 0,
  release = 0,
  rearmMs = 0,
  smoothMs = 0,
  inverted,
}: Detection): string {
  const pulses = `pulses that rose above ${threshold} and fell below ${release}, or stepped sharply by half their height`;
  const how = {
    trigger: `${pulses}, each edge timed at its foot (Schultz, 2019)`,
    edge: `${pulses}, each edge timed at half height between samples`,
    fsr: `presses that rose above ${threshold}, rearmed ${rearmMs} ms after falling below ${release} (Schultz, 2019)`,
    audio: `the first sample at which the ${smoothMs} ms running maximum of the size passed ${threshold} (Schultz, 2019), after ${rearmMs} ms of quiet`,
    peak: `local maxima of the size above ${threshold}, at least ${rearmMs} ms apart (Wright et al., 2004)`,
    impulse: `impulses above ${threshold}, at least ${rearmMs} ms apart, timed by a matched filter and a parabola (Wright et al., 2004) and refined by band-limited interpolation`,
    note: `new sounds of size above ${threshold}, at least ${rearmMs} ms apart, found as peaks in the flux of a logarithmic spectrum and timed where each first reached a tenth of its own peak`,
  };
  return `Events on "${name}" (channel ${channel}${inverted ? ", inverted" : ""}) were ${how[method]}.`;
}

function pairingSentences({
  measures,
  earliestMs,
  latestMs,
  stepMs,
  baselineMs,
  dropFirst,
  bufferSamples,
}: Pairing): string[] {
  const limits = [
    earliestMs !== undefined && `no earlier than ${earliestMs} ms`,
    latestMs !== undefined && `no later than ${latestMs} ms`,
  ].filter(Boolean);
  const window = limits.length > 0 ? limits.join(" and ") : `first sought up to ${SEARCH.latestMs} ms`;
  const baselines =
    typeof baselineMs === "number"
      ? baselineMs === 0
        ? []
        : [`${baselineMs} ms from each measure between two tracks`]
      : Object.entries(baselineMs).map(([name, ms]) => `${ms} ms from "${name}"`);
  return [
    `Responses were paired with stimuli by time, with the latency ${window} and followed from event to event${stepMs === undefined ? "" : ` in steps of about ${stepMs} ms`}. Where a warning says so, a gap in the responses was read as a stall, polling or a full buffer.`,
    ...measures.map(
      ({ name, from, fromEdge, to, toEdge }) =>
        `The measure "${name}" ran from the ${fromEdge} of "${from}" to the ${toEdge} of "${to}".`,
    ),
    dropFirst ? "The first event was dropped." : "",
    baselines.length > 0 ? `A baseline was subtracted: ${baselines.join(", ")}.` : "",
    bufferSamples === undefined ? "" : `Extra latency is the samples beyond twice a buffer of ${bufferSamples}.`,
  ];
}

function statisticsSentences({ options, groupedBy, comparisons, models, groups }: Results): string[] {
  const spreads = new Set(
    groups.flatMap(({ polling }) => (polling?.resolution ? [Number(polling.resolution.toPrecision(3))] : [])),
  );
  const variances = new Set(
    models.flatMap(({ mixedModel }) => ("varianceBy" in mixedModel ? [mixedModel.varianceBy] : [])),
  );
  return [
    groupedBy.length > 0 ? `Values were grouped by ${groupedBy.join(", ")}.` : "",
    `Quantiles are of type 7, variability is also given as the mean SD of blocks of ${BLOCK} consecutive values, and drift is a least-squares line.`,
    `Means were tested against ${options.criterionMs} ms by two-tailed t tests, with JZS Bayes factors of scale √2/2 (Rouder et al., 2009) worded on Jeffreys' scale.`,
    comparisons.length > 0
      ? "Groups that differ in one factor were compared by Welch's test, with Holm's correction within each measure."
      : "",
    options.polling === false
      ? ""
      : `Latencies count as polled if Hartigan's dip, taken in each trial that has 100 values, is over ${CRITICAL_DIP} with p < .05${spreads.size > 0 ? `, averaged over ${SPREADS} uniform spreads across the resolution of ${[...spreads].join(" or ")} ms` : ""}.`,
    groups.some(({ pollPeriodMs }) => pollPeriodMs !== undefined)
      ? `Responses count as coming at fixed steps if, in either of the first two trials, their times have a mean resultant length over ${LOCKED} at some period near the spread of the latencies, while the stimuli's is under ${LOOSE}.`
      : "",
    models.some(({ anova }) => "effects" in anova)
      ? "The repeated-measures ANOVA took each trial's mean in each condition, with no correction for sphericity."
      : "",
    variances.size > 0
      ? `The mixed model was fitted by REML with a random intercept for each trial and a residual variance for each level of ${[...variances].join(" or ")}; its F tests are sequential, and its single-step Tukey contrasts come from the model without interactions.`
      : "",
    `The seed for random numbers was ${options.seed}.`,
    options.budget ? `The budget was ${describeBudget(options.budget)}; a missed response counts against it.` : "",
  ];
}

export function methodsOf(results: Results, takes: Evidence[], version: string): string {
  const sources = new Map<string, number>();
  for (const { recording } of takes) {
    const source =
      recording && `${recording.source}, with ${counted(recording.channels, "channel")} at ${recording.sampleRate} Hz`;
    if (source) sources.set(source, (sources.get(source) ?? 0) + 1);
  }
  const sentences = [
    results.simulated ? "These data are simulated, and measure no real device." : "",
    ...[...sources].map(
      ([source, count]) => `${count === 1 ? "One recording" : `${count} recordings`} came from ${source}.`,
    ),
    takes.some(({ detections }) => detections.length > 0)
      ? "Each channel was scaled so that its resting level was 0 and its events reached 1."
      : "",
    ...takes.flatMap(({ detections }) => detections.map(detectionSentence)),
    ...takes.flatMap(({ pairing, method = "" }) => (pairing ? pairingSentences(pairing) : method)),
    ...statisticsSentences(results),
    `The analysis was made with Tutti ${version}.`,
  ];
  return [...new Set(sentences.filter(Boolean))].join(" ");
}
