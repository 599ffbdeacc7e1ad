/** Reads what alsa-midi-latency-test and jack_midi_latency_test print: a histogram and a summary for each run. */
import { clamp, sum } from "../../base/numbers";
import { counted } from "../../base/words";
import { BIN_WIDTH, checkSize, joined, Levels, type Table, tableOf, withFactors } from "./table";

interface Bin {
  ms: number;
  /** Its values are within half of this from `ms`. */
  widthMs: number;
  count: number;
}

interface Run {
  /** In rising order. */
  bins: Bin[];
  /** Every value in the order of its measuring, if the log has them. */
  samples?: number[];
  leastMs?: number;
  mostMs?: number;
  meanMs?: number;
  /** How many values the tool set out to take. */
  expected?: number;
  missed?: number;
}

interface Tool {
  name: string;
  sign: RegExp;
  /** The line that each run begins with. */
  opening: RegExp;
  read: (text: string) => Run;
}

const NUMBER = String.raw`(\d{1,9}(?:[.,]\d{1,9})?)`;
/** In `source`, # is a number and a space is any gap on a line. */
const pattern = (source: string, flags = ""): RegExp =>
  new RegExp(source.replaceAll("#", NUMBER).replaceAll(" ", String.raw`[^\S\r\n]{0,40}`), `im${flags}`);
const BIN_ROW = pattern(String.raw`^[>"]? # [-–] # ms: (\d+)`, "g");
const SAMPLE_ROW = pattern(String.raw`^"? (\d+); #; #`, "g");

const toNumber = (written = ""): number => Number(written.replace(",", "."));
const decimalsOf = (written = ""): number => written.split(/[.,]/)[1]?.length ?? 0;
const found = (text: string, source: string): string | undefined => pattern(source).exec(text)?.[1];

function figureIn(text: string, source: string): number | undefined {
  const written = found(text, source);
  return written === undefined ? undefined : toNumber(written);
}

/** The tool rounds each value to its nearest row, so the row "2.0 - 2.1" holds 1.95 to 2.05 (as of version 0.0.5). */
function readAlsa(text: string): Run {
  const rows = [...text.matchAll(BIN_ROW)];
  const decimals = decimalsOf(rows[0]?.[1]);
  const bins = rows.map(([, from, , count]) => ({
    ms: toNumber(from),
    widthMs: 1 / 10 ** decimals,
    count: Number(count),
  }));
  // A terminal shows only each new record, as the other rows overwrite one another. Output sent to a file has them all.
  const samples: number[] = [];
  let record: string | undefined;
  for (const [, , latency, worst] of text.matchAll(SAMPLE_ROW)) {
    checkSize(samples.push(toNumber(latency)));
    record = worst;
  }
  // A summary that is rounded like the rows adds nothing to them.
  const finer = (...written: (string | undefined)[]): number | undefined => {
    const [finest] = written.sort((a, b) => decimalsOf(b) - decimalsOf(a));
    return decimalsOf(finest) > decimals ? toNumber(finest) : undefined;
  };
  const skipped = figureIn(text, "skipping first # latency") ?? Number(text.includes("skipping first"));
  const asked = figureIn(text, "sampling # midi");
  return {
    bins,
    samples: samples.length === sum(bins.map(({ count }) => count)) ? samples : undefined,
    leastMs: finer(found(text, "best latency was # ms")),
    mostMs: finer(found(text, "worst latency was # ms"), record),
    meanMs: figureIn(text, "mean latency was # ms"),
    expected: asked && asked - skipped,
  };
}

/** The jitter plot looks like the latency plot, and comes first. The last row takes all that is 10 ms past the first. */
function readJack(text: string): Run {
  const plot = text.split(/Latency\sPlot:/i)[1] ?? "";
  const bins = [...plot.matchAll(BIN_ROW)].map(([, from, , count]) => ({
    ms: Number((toNumber(from) + 0.05).toFixed(2)),
    widthMs: 0.1,
    count: Number(count),
  }));
  const [mostMs, meanMs] = [figureIn(text, "Highest latency: # ms"), figureIn(text, "Average latency: # ms")];
  const [, beyond, more] = pattern(String.raw`> # ms: (\d+)`).exec(plot) ?? [];
  if (more !== undefined) {
    const [fromMs, count] = [toNumber(beyond), Number(more)];
    const toMs = Math.max(fromMs + 0.1, mostMs ?? 0);
    // They are put where they give the tool's own mean. One of them is the highest.
    const total = (meanMs ?? 0) * (count + sum(bins.map((bin) => bin.count)));
    const ms = (total - toMs - sum(bins.map((bin) => bin.ms * bin.count))) / Math.max(1, count - 1);
    bins.push({ ms: clamp(ms, fromMs, toMs), widthMs: 2 * (toMs - fromMs), count });
  }
  const [sent, received] = [figureIn(text, "Messages sent: #"), figureIn(text, "Messages received: #")];
  const missed = Math.max(0, (sent ?? 0) - (received ?? Infinity));
  return { bins, leastMs: figureIn(text, "Lowest latency: # ms"), mostMs, meanMs, expected: received, missed };
}

const TOOLS: Tool[] = [
  {
    name: "jack_midi_latency_test",
    sign: /Reported\sout-port\slatency:|(Jitter|Latency)\sPlot:|^Messages\sreceived:\s\d/im,
    opening: /(?=Reported\sout-port\slatency:)/i,
    read: readJack,
  },
  {
    name: "alsa-midi-latency-test",
    sign: /> alsa-midi-latency-test \d|> latency distribution:|sample; latency_ms; latency_ms_worst|ms: +\d+ #/,
    opening: /(?=>\ssampling\s\d+\smidi)/,
    read: readAlsa,
  },
];

function tableOfRun({ bins, samples, leastMs, mostMs, missed = 0 }: Run): Table {
  if (samples) return tableOf(Float64Array.from(samples));
  const count = sum(bins.map((bin) => bin.count));
  checkSize(count + missed);
  const [values, codes, widths] = [new Float64Array(count + missed), new Uint32Array(count + missed), new Levels()];
  const exact = widths.codeOf("0");
  // The best of alsa-midi-latency-test may be of a sample that it skipped.
  const [{ ms: lowestMs, widthMs: lowestWidthMs } = { ms: 0, widthMs: 0 }] = bins;
  const least = leastMs !== undefined && Math.abs(leastMs - lowestMs) < 0.56 * lowestWidthMs ? leastMs : undefined;
  let at = 0;
  for (const bin of bins) {
    values.fill(clamp(bin.ms, least ?? 0, mostMs ?? Infinity), at, at + bin.count);
    codes.fill(widths.codeOf(String(bin.widthMs)), at, (at += bin.count));
  }
  if (least !== undefined) [values[0], codes[0]] = [least, exact];
  if (mostMs !== undefined) [values[count - 1], codes[count - 1]] = [mostMs, exact];
  return tableOf(values.fill(NaN, count), { factors: [{ name: BIN_WIDTH, levels: widths.all, codes }] });
}

function notesOn({ bins, samples, meanMs, expected }: Run): string[] {
  const count = sum(bins.map((bin) => bin.count));
  const wide = bins.find(({ widthMs }) => widthMs > (bins[0]?.widthMs ?? 0));
  return [
    expected !== undefined &&
      expected !== count &&
      `The histogram has ${count} of the ${expected} values: the test was stopped early, or rows are missing.`,
    wide && `${counted(wide.count, "value")} lay beyond the histogram, so the SD and the percentiles are rough.`,
    !samples && meanMs !== undefined && `The tool's own mean is ${meanMs} ms.`,
  ].filter((note) => typeof note === "string");
}

/** Count, real time, priority, skipped, wait, random wait; then the least, the mean and the most. */
const TERSE = /^\s*\d+, [01], +\d+, +\d+, \d+\.\d{3}, [01], (\d+\.\d{3}), (\d+\.\d{3}), (\d+\.\d{3})\s*$/m;

/** Gives nothing for other text. Several runs in one log become the factor "run". */
export function readToolLog(text: string, notes: string[]): Table | undefined {
  const opening = text.slice(0, 100_000).replaceAll("\u00a0", " ");
  const [, least, mean, most] = TERSE.exec(opening.slice(0, 500)) ?? [];
  if (most !== undefined) {
    throw new Error(
      `This is the terse output of alsa-midi-latency-test, which has only the least (${least} ms), the mean (${mean}) and the most (${most}). Run it without --terse.`,
    );
  }
  const tool = TOOLS.find(({ sign }) => sign.test(opening));
  if (!tool) return undefined;
  const [before = "", ...started] = `\n${text}`.split(tool.opening);
  const first = tool.read(before);
  const all = [...(first.bins.length > 0 ? [first] : []), ...started.map(tool.read)];
  const runs = all.flatMap((run, index) => (run.bins.some(({ count }) => count > 0) ? [{ run, at: index + 1 }] : []));
  if (runs.length === 0) {
    throw new Error(
      `This log of ${tool.name} has no histogram of latencies: the test did not finish, or the end of its output is missing.`,
    );
  }
  checkSize(sum(runs.flatMap(({ run }) => run.bins.map(({ count }) => count))));
  const widthMs = runs.find(({ run }) => !run.samples)?.run.bins[0]?.widthMs;
  notes.push(
    widthMs === undefined
      ? `This is a log of ${tool.name}, with every sample in it.`
      : `This is a log of ${tool.name}. The values are binned, in steps of ${widthMs} ms, so the figures are no finer than that, except the extremes that the log states. Their order is not known.`,
  );
  if (runs.length < all.length)
    notes.push(`Left out ${counted(all.length - runs.length, "run")} of ${all.length} that did not finish.`);
  for (const { run, at } of runs)
    notes.push(...notesOn(run).map((note) => (all.length > 1 ? `Run ${at}: ${note}` : note)));
  return joined(runs.map(({ run, at }) => withFactors(tableOfRun(run), all.length > 1 ? { run: String(at) } : {})));
}
