/** A device that is being measured belongs to the measurement. Whatever plays on it lends it, and gets it back. */

/** Who is using which devices, each known by its identity. */
export interface Use {
  /** As it begins a sentence, such as `The show`. A measurement's is its title. */
  label: string;
  devices: string[];
}

export interface Performer {
  use(): Use;
  isPlaying(): boolean;
  /** Falls silent, and starts nothing until it gets its devices back. */
  lend(measurement: string): void;
  takeBack(): void;
}

export interface Claim extends Use {
  /** The nodes that do the measuring. */
  nodes?: ReadonlySet<string>;
}

export interface Uses {
  playing: Use[];
  measuring: Use[];
}

/** The other Tuttis on this computer, such as `tutti run` beside `tutti start`. */
export interface OtherProcesses {
  read(): Uses;
  publish(own: Uses): void;
  /** Tells of changes to what `read` gives, as long as others could share any of these devices. */
  follow(devices: string[], changed: () => void): void;
}

const overlap = (use: Use, devices: readonly string[]): boolean => use.devices.some((one) => devices.includes(one));

export class PortClaims {
  private readonly claims = new Set<Claim>();
  /** With the measurement that each has lent its devices to. */
  private readonly performers = new Map<Performer, string | undefined>();
  private elsewhere: Use[] = [];

  constructor(private readonly others?: OtherProcesses) {}

  /** Gives the function that ends it. */
  join(performer: Performer): () => void {
    this.performers.set(performer, undefined);
    return () => {
      this.performers.delete(performer);
      this.follow();
      this.publish();
    };
  }

  playingOn(devices: readonly string[]): Use[] {
    return [...this.playing(), ...(this.others?.read().playing ?? [])].filter((use) => overlap(use, devices));
  }

  /** The measurement that keeps this node from these devices. It is quick enough to ask for each note. */
  holder(devices: readonly string[], node = ""): Use | undefined {
    for (const claim of this.claims) if (overlap(claim, devices) && !claim.nodes?.has(node)) return claim;
    return this.elsewhere.find((use) => overlap(use, devices));
  }

  isMeasuring(node: string): boolean {
    return [...this.claims].some(({ nodes }) => nodes?.has(node));
  }

  /** Throws if another measurement has any of them. */
  checkFree(devices: readonly string[]): void {
    this.review();
    const holder = this.holder(devices);
    if (holder) throw new Error(`"${holder.label}" is measuring with the same equipment. Wait for it, or cancel it.`);
  }

  /** Gives the function that ends it. */
  take(claim: Claim): () => void {
    this.checkFree(claim.devices);
    this.claims.add(claim);
    this.review();
    return () => {
      this.claims.delete(claim);
      // A panic that ends the measurement must also reach the performers, before they play on.
      queueMicrotask(() => this.review());
    };
  }

  /** Call this when the flows have been deployed. */
  review(): void {
    this.follow();
    this.elsewhere = this.others?.read().measuring ?? [];
    for (const [performer, lentTo] of this.performers) {
      const holder = this.holder(performer.use().devices)?.label;
      if (holder === lentTo) continue;
      this.performers.set(performer, holder);
      if (holder === undefined) performer.takeBack();
      else performer.lend(holder);
    }
    this.publish();
  }

  /** Call this when a performer has started or stopped. */
  publish(): void {
    this.others?.publish({ playing: this.playing(), measuring: [...this.claims] });
  }

  private follow(): void {
    const devices = [...this.performers.keys()].flatMap((one) => one.use().devices);
    this.others?.follow(devices, () => this.review());
  }

  private playing(): Use[] {
    return [...this.performers.keys()].filter((one) => one.isPlaying()).map((one) => one.use());
  }
}
