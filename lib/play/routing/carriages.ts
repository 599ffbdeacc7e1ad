/** Where one string robot's carriages will come to rest, by channel. Every node that plays the robot shares this. */
export class Carriages {
  private readonly places = new Map<number, { fret: number; mover: object; isToCome?: () => boolean }>();

  /** A carriage that is not listed is at the open string. */
  get frets(): Map<number, number> {
    return new Map([...this.places].map(([channel, { fret }]) => [channel, fret]));
  }

  /** `isToCome` says whether the move has yet to be sent to the robot. */
  move(channel: number, fret: number, mover: object, isToCome?: () => boolean): void {
    this.places.set(channel, { fret, mover, isToCome });
  }

  isHome(channel: number): boolean {
    return !this.places.has(channel);
  }

  /** Takes back moves that were cancelled. A carriage that another has moved since stays where it is. */
  correct(frets: ReadonlyMap<number, number>, mover: object): void {
    for (const [channel, fret] of frets) if (this.places.get(channel)?.mover === mover) this.move(channel, fret, mover);
  }

  /** For a board that has restarted, and so homed the strings on these channels. With none given, it has them all. */
  home(channels: readonly number[]): void {
    for (const channel of channels.length > 0 ? channels : [...this.places.keys()])
      if (!this.places.get(channel)?.isToCome?.()) this.places.delete(channel);
  }

  differFrom(frets: ReadonlyMap<number, number>): boolean {
    return [...frets].some(([channel, fret]) => fret !== (this.places.get(channel)?.fret ?? 0));
  }
}
