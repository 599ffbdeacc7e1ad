import type { NodeAPI } from "node-red";
import type { Steps } from "../../lib/base/jobs/steps";
import type { Song } from "../../lib/midi/song";
import { arrangingForBand, type BandArrangement } from "../../lib/play/band/arrangement";
import type { Choices } from "../../lib/play/band/choices";
import { notesOf } from "../../lib/play/band/member";
import type { Message } from "../../lib/play/routing/timed-output";
import { type ChainMember, membersOf, setupsOf } from "../shared/band";

/** The band of a player that plays it with no wires. */
export class PlayersBand {
  private members: ChainMember[] = [];
  private arrangedFor: string | undefined;

  constructor(
    private readonly RED: NodeAPI,
    private readonly name: string,
  ) {}

  /** Whether the song that was last arranged is for other instruments than these. */
  get hasChanged(): boolean {
    return this.arrangedFor !== undefined && this.arrangedFor !== this.described();
  }

  *arranging(song: Song, choices: Choices): Steps<BandArrangement> {
    this.refresh();
    const described = this.described();
    const arranged = yield* arrangingForBand(song, setupsOf(this.members), choices);
    this.arrangedFor = described;
    return arranged;
  }

  /** After a deploy, which makes new nodes. */
  refresh(): void {
    this.members = membersOf(this.RED, this.name).members;
  }

  /** Real-time path. */
  send(id: string, msg: Message): void {
    this.members.find((member) => member.id === id)?.node.send(msg);
  }

  private described(): string {
    const setups = this.members.map((member) => member.setup());
    return JSON.stringify(setups.map(({ id, plays, robot }) => [id, plays, robot.kind, notesOf(robot)]));
  }
}
