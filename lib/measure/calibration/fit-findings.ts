/** A fit as the report shows it. */
import { curveMs, fretDistance, longestPanMs, type StringProfile } from "../../profiles/string-profile";
import { upTo } from "../../base/numbers";
import type { Findings, Point } from "../evidence/evidence";
import type { Fit } from "./fit";
import type { Move } from "./rows";

/** A listener can hear a gap from about here (Hayward, section I.A). */
export const AUDIBLE_MS = 10;
const MOST_DOTS = 4000;

export const shareWithin = (errorsMs: number[]): number =>
  errorsMs.filter((ms) => Math.abs(ms) <= AUDIBLE_MS).length / errorsMs.length;

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export function fitFindings(fit: Fit, before: StringProfile, after: StringProfile): Findings {
  const { pan, trials, outliers, corrections, scatterMs } = fit;
  const distanceOf = ({ from, to }: Move): number => 100 * fretDistance(from, to);
  const drawn = trials.filter((_, index) => index % Math.ceil(trials.length / MOST_DOTS) === 0);
  const curveOf = (profile: StringProfile): Point[] =>
    upTo(81).map((step) => {
      const fret = after.frets * (step / 80) ** 2;
      return [100 * fretDistance(0, fret), curveMs(profile.pan, 0, fret)];
    });
  const across = "Distance, in % of the string";
  const errors = (title: string, key: "curveErrorMs" | "errorMs"): Findings["plots"][number] => ({
    title: `${title}: ${percent(shareWithin(trials.map((trial) => trial[key])))} within ±${AUDIBLE_MS} ms`,
    across,
    up: "Measured less predicted, ms",
    band: { aroundMs: 0, withinMs: AUDIBLE_MS },
    series: [{ kind: "dots", points: drawn.map((trial) => [distanceOf(trial), trial[key]]) }],
  });
  const figures = (profile: StringProfile): string[] => [
    profile.pan.scaleMs.toFixed(2),
    profile.pan.exponent.toFixed(4),
    profile.pan.squareMs.toFixed(2),
    curveMs(profile.pan, 0, profile.frets).toFixed(1),
    String(profile.corrections?.length ?? 0),
    longestPanMs(profile).toFixed(1),
  ];
  return {
    heading: `The fit for ${after.name}`,
    lead: [
      "A move over d, a share of the string, takes scale × d^exponent + square × d², and then its own correction.",
      `${fit.byRounds ? "One trial of every move was" : "Each move was"} held out in turn, and predicted by a fit to the rest.`,
      scatterMs === undefined
        ? "There are too few repeats for corrections; the full size has enough."
        : `Repeats of a move scatter by ${scatterMs.toFixed(1)} ms (SD), which no profile can cure.`,
    ].join(" "),
    table: {
      head: ["Profile", "Scale", "Exponent", "Square", "Longest by the curve", "Corrections", "Longest move"],
      rows: [
        ["Calibrated", ...figures({ ...after, pan })],
        ["Before", ...figures(before)],
      ],
    },
    plots: [
      {
        title: "Move times",
        across,
        up: "ms",
        series: [
          { name: "measured", kind: "dots", points: drawn.map((move) => [distanceOf(move), move.ms]) },
          { name: "the fit", kind: "line", points: curveOf(after) },
          { name: "before", kind: "dashes", points: curveOf(before) },
          {
            name: "left out",
            kind: "dots",
            points: outliers.slice(0, MOST_DOTS).map((move) => [distanceOf(move), move.ms]),
          },
        ],
      },
      errors("Held out, by the curve", "curveErrorMs"),
      ...(corrections.length > 0 ? [errors("Held out, with corrections", "errorMs")] : []),
    ],
  };
}
