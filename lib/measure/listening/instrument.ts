/** What the listener knows of one instrument so far. */
import type { Alignment } from "./alignment";
import type { ExpectedNote, Placement } from "./notes";
import type { Onset } from "./onset";
import { Timbres } from "./timbres";

export class Instrument<Note extends ExpectedNote = ExpectedNote> {
  /** In order, and not yet listened for. */
  readonly notes: Note[] = [];
  /** Set once its notes have been heard. */
  alignment?: Alignment;
  isPitched: boolean;
  /** How far its notes usually lie from the alignment. */
  scatterMs = Infinity;
  /** In a live band: the passages in a row in which it was not heard in its place. */
  astray = 0;
  /** Once its pitches have been heard, it is never tried as a drum. */
  hasPitches = false;
  timbres: Timbres;
  /** Its clearest strikes of each note. */
  models: Onset[] = [];

  constructor(readonly placement: Placement) {
    this.isPitched = placement.isPitched;
    this.timbres = new Timbres(this.isPitched);
  }

  /** What was learnt while the instrument was not heard is of other sounds. */
  forget(isPitched = this.placement.isPitched): void {
    this.isPitched = isPitched;
    this.timbres = new Timbres(isPitched);
    this.models = [];
    this.scatterMs = Infinity;
  }
}
