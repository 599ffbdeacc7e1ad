import type { ChannelSurvey, Parts } from "../../lib/midi/parts";

/** What the editor is told about a song. */
export type SongFacts = ({ name: string; durationMs: number; channels: ChannelSurvey[] } & Parts) | { problem: string };
