/**
 * Reads a session that sigrok-cli or PulseView saved (.sr): a zip archive with its settings in `metadata`. Logic samples
 * have a bit for each probe, lowest byte first, in `logic-1` or in `logic-1-1`, `logic-1-2` and so on. Each analogue
 * channel has its own chunks of 32-bit floats.
 */
import type { Progress } from "../../base/jobs/progress";
import { sum } from "../../base/numbers";
import type { Edge } from "../../midi/uart";
import { checkEdges } from "./edges";
import { chosen, edgesOfLevels, type Line, needRate, type Wanted } from "./line";
import { entriesOf, type ZipEntry } from "./zip";

const NEWEST_VERSION = 2;
const [MOST_METADATA_BYTES, MOST_CHUNK_BYTES, MOST_LOGIC_BYTES] = [2 ** 20, 2 ** 29, 2 ** 32];

/** Such as "24 MHz", "12.5 kHz" or "1000000". */
export function rateIn(written: string | undefined): number | undefined {
  const [, digits = "", prefix = ""] = /^\s*(\d+(?:[.,]\d+)?)\s*([kmg]?)/i.exec(written ?? "") ?? [];
  return Number(digits.replace(",", ".")) * 1000 ** (prefix ? "kmg".indexOf(prefix.toLowerCase()) + 1 : 0) || undefined;
}

function settingsOf(entries: Map<string, ZipEntry>): Map<string, string> {
  const [version, metadata] = ["version", "metadata"].map((name) => {
    const entry = entries.get(name);
    return entry && entry.size < MOST_METADATA_BYTES ? entry.read().toString() : undefined;
  });
  if (version === undefined || metadata === undefined) {
    throw new Error(
      entries.has("meta.json")
        ? "This is a capture of Saleae Logic 2. In Logic, export its raw data as CSV."
        : "This is a zip archive, but no sigrok session. If it is a spreadsheet, save it as CSV.",
    );
  }
  if (Number(version) > NEWEST_VERSION)
    throw new Error(`This sigrok session has version ${Number(version)}, which is too new to read. Export it as CSV.`);
  const [, device = ""] = metadata.split(/^\[device \d+\]/m);
  return new Map(
    device.split("\n").map((line) => {
      const [key = "", ...value] = line.split("=");
      return [key.trim(), value.join("=").trim()];
    }),
  );
}

function chunksOf(entries: Map<string, ZipEntry>, name: string, mostBytes: number): ZipEntry[] {
  const numbered = [...entries.keys()].filter((key) => key.startsWith(`${name}-`));
  const names = entries.has(name) ? [name] : numbered.map((_, index) => `${name}-${index + 1}`);
  const chunks = names.flatMap((key) => entries.get(key) ?? []);
  if (chunks.length < Math.max(1, names.length))
    throw new Error("The session lacks some or all of its samples. Save it again.");
  if (chunks.some(({ size }) => size > MOST_CHUNK_BYTES) || sum(chunks.map(({ size }) => size)) > mostBytes) {
    throw new Error(
      `The session's samples are past the limit of ${mostBytes / 2 ** 20} MB, or ${MOST_CHUNK_BYTES / 2 ** 20} MB in one chunk. Capture less, or at 1 MHz.`,
    );
  }
  return chunks;
}

function logicEdges(chunks: ZipEntry[], unitSize: number, bit: number, sampleMs: number, progress: Progress): Edge[] {
  const edges: Edge[] = [];
  const mask = 1 << (bit % 8);
  // A chunk may end inside a sample.
  let [at, sample, level] = [bit >> 3, 0, mask];
  for (const [index, chunk] of chunks.entries()) {
    progress(index / chunks.length);
    const bytes = chunk.read();
    for (; at < bytes.length; at += unitSize, sample++) {
      if (((bytes[at] ?? 0) & mask) === level) continue;
      level ^= mask;
      checkEdges(edges.push({ atMs: sample * sampleMs, high: level !== 0 }));
    }
    at -= bytes.length;
  }
  // A probe that is always low has not moved.
  return edges.length === 1 && edges[0]?.atMs === 0 ? [] : edges;
}

export function readSession(bytes: Uint8Array, wanted: Wanted, progress: Progress): Line {
  const entries = entriesOf(bytes);
  const settings = settingsOf(entries);
  const channels = [...settings]
    .flatMap(([key, name]) => {
      const [, kind, number] = /^(probe|analog)(\d+)$/.exec(key) ?? [];
      return kind ? [{ name, isLogic: kind === "probe", number: Number(number) }] : [];
    })
    .sort((a, b) => a.number - b.number);
  const names = channels.map(({ name }) => name);
  const { isLogic, number } = chosen(channels, names, wanted.channel);
  const sampleRate = needRate(rateIn(settings.get("samplerate")), wanted);
  const sampleMs = 1000 / sampleRate;

  if (!isLogic) {
    const all = Buffer.concat(chunksOf(entries, `analog-1-${number}`, MOST_CHUNK_BYTES).map((chunk) => chunk.read()));
    const volts = new Float32Array(all.length >> 2).map((_, place) => all.readFloatLE(4 * place));
    const edges = edgesOfLevels(volts, (place) => place * sampleMs);
    return { edges, names, sampleRate, endMs: volts.length * sampleMs };
  }
  const unitSize = Number(settings.get("unitsize"));
  if (!Number.isInteger(unitSize) || number < 1 || number > 8 * unitSize)
    throw new Error(`The session is damaged: its samples have no bit for probe ${number}.`);
  const chunks = chunksOf(entries, settings.get("capturefile") ?? "logic-1", MOST_LOGIC_BYTES);
  const endMs = (sum(chunks.map(({ size }) => size)) / unitSize) * sampleMs;
  return { edges: logicEdges(chunks, unitSize, number - 1, sampleMs, progress), names, sampleRate, endMs };
}
