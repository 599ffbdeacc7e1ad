/** A timeline may move under notes that have yet to be sent. Those that it leaves later than this are not played. */
export const LATEST_NOTE_MS = 20;

/** When each place in a song is played, as something other than the player decides. */
export interface Timeline {
  originOf(songMs: number): number;
  songMsAt(originMs: number): number;
  /** The place at which a song that loops starts again. */
  readonly loopMs: number;
  /** The song has got there. */
  repeat(): void;
}
