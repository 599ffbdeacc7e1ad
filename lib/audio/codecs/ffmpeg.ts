/** Decodes M4A and the rest with the ffmpeg that is installed, if one is. */
import { spawn } from "node:child_process";
import { resolve } from "node:path";
import { untilCancelled } from "../../base/jobs/cancellation";
import { codeOf, messageOf } from "../../base/words";
import type { Format } from "../formats/identify";
import type { Encoding } from "../formats/layout";
import { checkShape } from "../formats/wav";
import type { Decoded, Output } from "./decoder";

const LONGEST_SILENCE_MS = 30_000;
const MOST_LOGGED = 2 ** 18;

const LOSSLESS = /^(pcm_(?!alaw|mulaw)|alac|flac|wavpack|ape|tta|wmalossless|truehd|mlp|mp4als)/;
const CUT_SHORT = /partial file|ended prematurely|Truncating packet/i;
const FAILED_PACKET = /Error while decoding|Error submitting packet|Decoding error/;
/** Those whose errors do not touch the sound. */
const VIDEO_DECODER = /^\[(h26\d|hevc|mpeg\d?video|mpeg4|mjpeg|png|vp\d|av1|libdav1d)\b/;

interface RawFormat {
  raw: string;
  encoding: Encoding;
  sampleBytes: number;
}

const FLOATS: RawFormat = { raw: "f32le", encoding: "f32", sampleBytes: 4 };
/** By ffmpeg's sample format. Each keeps every bit. */
const RAW_FORMATS: [RegExp, RawFormat][] = [
  [/^u8/, { raw: "u8", encoding: "u8", sampleBytes: 1 }],
  [/^s16/, { raw: "s16le", encoding: "i16", sampleBytes: 2 }],
  [/^s32p? \((1\d|2[0-4]) bit/, { raw: "s24le", encoding: "i24", sampleBytes: 3 }],
  [/^s32/, { raw: "s32le", encoding: "i32", sampleBytes: 4 }],
  [/^dbl/, { raw: "f64le", encoding: "f64", sampleBytes: 8 }],
];

export class NoFfmpeg extends Error {}

/** `folder` is where it runs, since Windows looks there first for a program. Gives what it logged. */
function run(args: string[], folder: string, take: (bytes: Buffer) => void): Promise<{ log: string; isOk: boolean }> {
  return untilCancelled(async (signal) => {
    const program = process.env.TUTTI_FFMPEG ? resolve(process.env.TUTTI_FFMPEG) : "ffmpeg";
    const child = spawn(program, ["-nostdin", "-hide_banner", "-nostats", ...args], {
      cwd: folder,
      env: { ...process.env, AV_LOG_FORCE_NOCOLOR: "1" },
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
    });
    const ended = new Promise<number | null | Error>((settle) => child.on("error", settle).on("close", settle));
    const stalled = setTimeout(() => child.kill("SIGKILL"), LONGEST_SILENCE_MS);
    signal.addEventListener("abort", () => child.kill("SIGKILL"));
    let log = "";
    child.stderr.setEncoding("utf8").on("data", (text: string) => (log += log.length < MOST_LOGGED ? text : ""));
    try {
      for await (const bytes of child.stdout) {
        stalled.refresh();
        take(bytes as Buffer);
      }
      const end = await ended;
      if (codeOf(end) === "ENOENT") throw new NoFfmpeg();
      if (end instanceof Error) throw new Error(`ffmpeg, which reads it, did not start (${messageOf(end)}).`);
      if (end === null)
        throw new Error("ffmpeg, which reads it, hung or crashed. Convert it to WAV with another program.");
      return { log, isOk: end === 0 };
    } finally {
      clearTimeout(stalled);
      child.kill("SIGKILL");
      await ended;
    }
  });
}

function refusal(log: string): Error {
  if (/moov atom not found/.test(log)) {
    return new Error("it is cut short or damaged: its index is missing, as when a recorder or a copy is interrupted.");
  }
  if (/Decoder \(codec .*not found|no decoder found|Unknown input format/i.test(log)) {
    return new Error("its codec is one that this ffmpeg lacks. Convert it to WAV with another program.");
  }
  const said = /^\[.*? @ \w+\] (.{1,80}?)\.?\s*$/m.exec(log)?.[1];
  const fault = CUT_SHORT.test(log) ? "cut short" : "damaged";
  return new Error(`it is ${fault}${said ? ` (ffmpeg says "${said}")` : ""}. Copy or export it again.`);
}

/** The first sound track, from ffmpeg's description of a file. A tag's lines are indented further, or have a colon first. */
function trackIn(log: string): RawFormat & { codec: string; sampleRate: number; durationS: number } {
  const [, codec, rest = ""] = /^ {2}(?: {2})?Stream #0:\d+\S*: Audio: (\w+)(.*)$/m.exec(log) ?? [];
  if (codec === undefined) throw /^ +Stream #0:/m.test(log) ? new Error("it has no sound track.") : refusal(log);
  const [, rate = 0, samples = ""] = /, (\d+) Hz, [^,]+, ([^,]+)/.exec(rest) ?? [];
  const [, hours = 0, minutes = 0, seconds = 0] = /^ {2}Duration: (\d+):(\d+):([\d.]+)/m.exec(log) ?? [];
  const raw = RAW_FORMATS.find(([pattern]) => pattern.test(samples))?.[1] ?? FLOATS;
  const durationS = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  return { ...raw, codec, sampleRate: Number(rate), durationS };
}

const nameOf = (codec: string): string =>
  ({ opus: "Opus", vorbis: "Vorbis", pcm_alaw: "A-law", pcm_mulaw: "µ-law" })[codec] ??
  codec.replace(/_.*|v\d$/, "").toUpperCase();

export async function decodeWithFfmpeg(
  path: string,
  { demuxer }: Format,
  folder: string,
  output: Output,
): Promise<Decoded> {
  // With its format given and "file:" before it, no name or content can lead ffmpeg to another file or to the network.
  const input = [
    "-protocol_whitelist",
    "file",
    "-err_detect",
    "crccheck",
    "-f",
    demuxer,
    "-i",
    `file:${resolve(path)}`,
  ];
  const { codec, raw, encoding, sampleBytes, sampleRate, durationS } = trackIn(
    (await run(input, folder, () => undefined)).log,
  );

  // Only a header tells the number of channels for sure, so it writes WAV, which has one of a few hundred bytes.
  const wanted = [
    "-map",
    "0:a:0",
    "-map_metadata",
    "-1",
    "-map_chapters",
    "-1",
    "-c:a",
    `pcm_${raw}`,
    "-f",
    "wav",
    "pipe:1",
  ];
  let head = Buffer.alloc(0);
  let [dataAt, done] = [-1, 0];
  const shape = { sampleRate, channels: 0 };
  const { log, isOk } = await run(["-loglevel", "repeat+error", ...input, ...wanted], folder, (bytes) => {
    if (dataAt < 0) {
      head = Buffer.concat([head, bytes]);
      dataAt = head.indexOf("data\xff\xff\xff\xff", 36, "latin1");
      if (dataAt < 0) return;
      Object.assign(shape, { channels: head.readUInt16LE(22), sampleRate: head.readUInt32LE(24) });
      checkShape(shape.channels, shape.sampleRate);
      bytes = head.subarray(dataAt + 8);
    }
    done += bytes.length / (shape.channels * sampleBytes * shape.sampleRate);
    output(bytes, durationS > 0 ? Math.min(1, done / durationS) : 0);
  });

  const errors = log.split("\n").filter((line) => line.trim() && !VIDEO_DECODER.test(line));
  // Where a file is cut, its last packet may fail. Any other that fails takes its time with it.
  const cutShort = CUT_SHORT.test(log) && errors.filter((line) => FAILED_PACKET.test(line)).length <= 1;
  if (dataAt < 0 || (!cutShort && (!isOk || errors.length > 0))) throw refusal(errors.join("\n"));
  const lossy = LOSSLESS.test(codec) ? undefined : nameOf(codec);
  return { ...shape, encoding, sampleBytes, validBits: 8 * sampleBytes, lossy, cutShort };
}
