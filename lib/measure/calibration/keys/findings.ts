/** A key calibration, as its report shows it. */
import { drumName, noteName } from "../../../midi/names";
import { type KeyProfile, softestOf } from "../../../profiles/key-profile";
import type { Findings, Point } from "../../evidence/evidence";
import type { KeyFit } from "./fit";
import { REFERENCE_VELOCITY } from "./score";

export const TIGHT_MS = 3;

export const keyName = ({ drums }: KeyProfile, note: number): string =>
  `${(drums && drumName(note)) || noteName(note)} (${note})`;

export function keyFindings(fit: KeyFit, before: KeyProfile): Findings {
  const { profile, trials, tested, unsure, leastGapMs, scatterMs, anchorMs } = fit;
  const keys = profile.keys.filter(({ note }) => tested.includes(note));
  const offsets = new Map(keys.map(({ note, offsetMs = 0 }) => [note, offsetMs]));
  const curveOf = ({ latency }: KeyProfile): Point[] => latency.map(({ velocity, ms }) => [velocity, ms]);
  const repeat =
    leastGapMs === undefined
      ? `The fastest repeat was not found, so the gap stays ${profile.gapMs} ms.`
      : `Keys struck again after ${leastGapMs} ms off, so the gap is ${profile.gapMs} ms, with a margin; it was ${before.gapMs}. That is ${(1000 / (profile.shortestMs + profile.gapMs)).toFixed(1)} repeats a second.`;
  return {
    heading: `The fit for ${profile.name}`,
    lead: [
      "A note takes its velocity's time on the curve, plus its key's offset.",
      `Strikes scatter by about ${scatterMs.toFixed(1)} ms (SD), which no profile can cure.`,
      repeat,
      `One figure was not measured: ${anchorMs.toFixed(1)} ms for the average key at velocity ${REFERENCE_VELOCITY}. A microphone cannot tell it from the sound card's own latency.`,
      "If it is wrong, the instrument is in time with itself, but early or late as a whole against others.",
    ].join(" "),
    table: {
      head: ["Key", "Offset, ms", "Softest velocity"],
      rows: keys.map((key) => {
        const name = keyName(profile, key.note);
        if (key.dead || unsure.includes(key.note)) return [name, key.dead ? "dead" : "not heard clearly", ""];
        return [name, (key.offsetMs ?? 0).toFixed(1), String(softestOf(profile, key))];
      }),
    },
    plots: [
      {
        title: "Latency by velocity",
        across: "Velocity",
        up: "ms, less the key's offset",
        series: [
          {
            name: "measured",
            kind: "dots",
            points: trials.map(({ note, velocity, ms }) => [velocity, ms - (offsets.get(note) ?? 0)]),
          },
          { name: "the fit", kind: "line", points: curveOf(profile) },
          { name: "before", kind: "dashes", points: curveOf(before) },
        ],
      },
      {
        title: "Held out",
        across: "Velocity",
        up: "Measured less predicted, ms",
        band: { aroundMs: 0, withinMs: TIGHT_MS },
        series: [{ kind: "dots", points: trials.map(({ velocity, errorMs }) => [velocity, errorMs]) }],
      },
    ],
  };
}
