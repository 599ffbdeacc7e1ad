/** A MIDI port, serial port or audio device, as it is offered to choose from. */
export interface Listed {
  /** What a node's settings store. */
  address: string;
  label: string;
}
