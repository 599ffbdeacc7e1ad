import type { RoleChannels } from "../../lib/midi/parts/roles";
import type { SongPart } from "../../lib/midi/song";

/** A channel that plays notes, described by its first part. */
export interface ChannelSurvey {
  channel: number;
  /** The General MIDI family, such as "guitar". */
  family: string;
  trackName: string;
  notes: number;
}

interface Facts extends RoleChannels {
  name: string;
  durationMs: number;
  channels: ChannelSurvey[];
  /** Those that a channel's number cannot name. */
  parts: SongPart[];
}

/** What the editor is told about a song. */
export type SongFacts = Facts | { problem: string };
