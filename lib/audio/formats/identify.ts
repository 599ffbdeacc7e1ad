/** Tells what a file is from its first bytes, never from its name. */
import { messageOf } from "../../base/words";
import { readLayout } from "./wav";
import { readAiff } from "./aiff";
import { readCaf } from "./caf";
import type { Compressed, ReadAt, SampleLayout } from "./layout";
import { findMpegFrames, id3Bytes, mpegFrameAt } from "./mpeg-frames";
import { readWave64 } from "./wave64";

export interface Format {
  /** With its article, as in "an AIFF". */
  name: string;
  extension: string;
  /** What ffmpeg is told that it is, so that ffmpeg never takes it for a playlist. */
  demuxer: string;
}

export interface Identified {
  format: Format;
  contents: SampleLayout | Compressed;
}

/** `start` is past any ID3 tag. */
type Reader = (readAt: ReadAt, fileBytes: number, start: number) => SampleLayout | Compressed;
type Row = [signature: RegExp, name: string, extension: string, demuxer: string, read?: Reader];

const decodedBy =
  (decoder: "flac" | "mp3" | "vorbis"): Reader =>
  (_readAt, _fileBytes, dataStart) => ({ decoder, dataStart });

const FORMATS: Row[] = [
  [/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s, "a WAV", "wav", "wav", readLayout],
  [/^FORM.{4}AIF[FC]/s, "an AIFF", "aiff", "aiff", readAiff],
  [/^caff\0/, "a Core Audio (CAF)", "caf", "caf", readCaf],
  [/^riff\.\x91\xcf/, "a Wave64", "w64", "w64", readWave64],
  [/^fLaC/, "a FLAC", "flac", "flac", decodedBy("flac")],
  [/^OggS.{25}vorbis/s, "an Ogg Vorbis", "ogg", "ogg", decodedBy("vorbis")],
  [/^OggS.{24}OpusHead/s, "an Ogg Opus", "opus", "ogg"],
  [/^OggS/, "an Ogg", "ogg", "ogg"],
  [/^.{4}ftypM4[AB]/s, "an M4A", "m4a", "mov"],
  [/^(.{4}ftypqt|\0.{3}(moov|mdat|wide))/s, "a QuickTime", "mov", "mov"],
  [/^.{4}ftyp(?!hei|mif1|avif)/s, "an MP4", "mp4", "mov"],
  [/^.E\xdf\xa3/s, "a WebM or Matroska", "mkv", "matroska"],
  [/^\xff[\xf0\xf1\xf8\xf9]/, "an AAC", "aac", "aac"],
  [/^0&\xb2u/, "a Windows Media (WMA)", "wma", "asf"],
  [/^#!AMR/, "an AMR", "amr", "amr"],
  [/^wvpk/, "a WavPack", "wv", "wv"],
  [/^MAC .[^ -~]/s, "a Monkey's Audio", "ape", "ape"],
  [/^TTA1/, "a True Audio", "tta", "tta"],
  [/^\.snd/, "an AU", "au", "au"],
  [/^RIFF.{4}AVI /s, "an AVI", "avi", "avi"],
  [/^\vw/, "an AC-3", "ac3", "ac3"],
  [/^(G.{187}G.{187}G|.{4}G.{191}G.{191}G)(?=.*[\0\xff])/s, "an MPEG transport stream", "mts", "mpegts"],
  [/^\0\0[^\0]\xba/, "an MPEG", "mpg", "mpeg"],
  [/^FLV[^ -~]/, "a Flash video", "flv", "flv"],
  [/^DSD .\0/s, "a DSF", "dsf", "dsf"],
  [/^Creative Voice/, "a Creative Voice", "voc", "voc"],
];
const MP3: Format = { name: "an MP3", extension: "mp3", demuxer: "mp3" };

/** What people bring by mistake. */
const NOT_AUDIO: [RegExp, string][] = [
  [/^(MThd|RIFF.{4}RMID)/s, "a MIDI file, which holds notes and no sound"],
  [/^<REAPER_PROJ/, "a Reaper project. Render its tracks as WAV"],
  [/^SQLite form/, "an Audacity project or another database. Export its audio as WAV"],
  [/^(\xef\xbb\xbf)?(#EXTM3U|\[playlist\]|ffconcat)/, "a playlist. Choose the recording itself"],
  [/^PK[^ -~]{2}/, "a ZIP archive. Unpack it first"],
  [/^%PDF/, "a PDF document, not a recording"],
  [/^(\x89PNG|\xff\xd8\xff|GIF8|RIFF.{4}WEBP|.{4}ftyp)/s, "a picture, not a recording"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i, "a web page, not a recording. Its download may have failed"],
  [/^(RIFF|RIFX|RF64|FORM).{0,7}$/s, "cut short within its first few bytes"],
  [/^\0+$/, "blank where its header should be, so it is damaged or has no header"],
  [/^(\xff\xfe|\xfe\xff)(.\0|\0.){2}|^[\t\n\r -~\x80-\xff]+$/s, "text, not a recording"],
];

const UNKNOWN = "in no audio format that Tutti knows. Export it as WAV or FLAC";
const SIGNATURE_BYTES = 512;
const MPEG_SEARCH_BYTES = 16_384;

/** An error that says what the file is, as well as what is wrong with it. */
export function faultIn({ name, extension }: Format, error: unknown): Error {
  const fault = messageOf(error);
  return new Error(extension === "wav" ? fault : `it is ${name} file, but ${fault}`, { cause: error });
}

export function identify(readAt: ReadAt, fileBytes: number): Identified {
  if (fileBytes === 0) throw new Error("it is empty.");
  let start = 0;
  for (let tags = 0; tags < 4 && id3Bytes(readAt(start, 10)) > 0; tags++) start += id3Bytes(readAt(start, 10));
  const head = readAt(start, SIGNATURE_BYTES);
  const text = head.toString("latin1");
  const row = FORMATS.find(([signature]) => signature.test(text));
  if (row) {
    const [, name, extension, demuxer, read] = row;
    const format = { name, extension, demuxer };
    try {
      return { format, contents: read?.(readAt, fileBytes, start) ?? { decoder: "ffmpeg" } };
    } catch (error) {
      throw faultIn(format, error);
    }
  }
  const other = start > 0 ? undefined : NOT_AUDIO.find(([signature]) => signature.test(text))?.[1];
  // MP3 has no signature, and may begin with padding or in the middle of a frame.
  const firstFrame = mpegFrameAt(head, 0) ? 0 : other ? -1 : findMpegFrames(readAt(start, MPEG_SEARCH_BYTES));
  if (firstFrame >= 0) return { format: MP3, contents: { decoder: "mp3", dataStart: start + firstFrame } };
  if (start > 0) throw faultIn(MP3, new Error("it is damaged or cut short: no sound follows its tags."));
  throw new Error(`it is ${other ?? UNKNOWN}.`);
}
