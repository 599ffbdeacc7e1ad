/** A factor is named as a message property is, such as `intervalMs`. A reader gets it in words. */

const UNITS: Record<string, string | undefined> = {
  Ms: "ms",
  Us: "µs",
  Seconds: "s",
  Hz: "Hz",
  Db: "dB",
  Ppm: "ppm",
  Percent: "%",
  Samples: "samples",
};

/** Only a name in camel case is touched, so that a user's own words stay as they are. */
function partsOf(name: string): { words: string; unit?: string } {
  if (!/^[a-z]{2,}([A-Z][a-z]+)+$/.test(name)) return { words: name };
  const words = name.split(/(?=[A-Z])/);
  const unit = UNITS[words.at(-1) ?? ""];
  return { words: (unit ? words.slice(0, -1) : words).join(" ").toLowerCase(), unit };
}

/** For an axis or a column, such as "interval (ms)". */
export function headingOf(name: string, givenUnit?: string): string {
  const { words, unit = givenUnit } = partsOf(name);
  return unit && !words.endsWith(")") ? `${words} (${unit})` : words;
}

/** Such as "2 ms". */
function levelOf(name: string, level: string): string {
  const { unit } = partsOf(name);
  return unit && level !== "" && Number.isFinite(Number(level)) ? `${level} ${unit}` : level || "blank";
}

/** Such as "interval 2 ms". */
export const conditionOf = (name: string, level: string): string => `${partsOf(name).words} ${levelOf(name, level)}`;

/** Such as "cable, 2 ms". */
export const levelsIn = (factors: Record<string, string>): string =>
  Object.entries(factors)
    .map(([name, level]) => levelOf(name, level))
    .join(", ");
