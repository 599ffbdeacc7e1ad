import type { MidiMessage } from "../../midi/message";
import type { Command } from "./string-planner";

/**
 * Gives each string its own copy of a controller. A copy leaves when the music reaches it, unless a note written after
 * it must leave sooner: a slide speed or a palm mute is of no use once the note is on its way.
 */
export class StringControllers {
  private waiting: (Command & { channel: number })[] = [];
  /** Counts down, because the cues of note-offs count up. */
  private cues = 0;

  copies(message: MidiMessage & { channel: number }, channels: number[], sendMs: number): Command[] {
    const copies = channels.map((channel) => ({ channel, sendMs, message: { ...message, channel }, cue: --this.cues }));
    this.waiting.push(...copies);
    return copies;
  }

  /** The commands, with the controllers that a note-on would overtake brought forward to just before it. */
  keepOrder(commands: Command[]): Command[] {
    return commands.flatMap((command) => {
      const { message, sendMs } = command;
      if (message.type !== "noteon") return command;
      const overtaken = this.waiting.filter((copy) => copy.channel === message.channel && copy.sendMs > sendMs);
      this.waiting = this.waiting.filter((copy) => copy.channel !== message.channel);
      return [...overtaken.map((copy) => ({ sendMs, message: copy.message, replaces: copy.cue })), command];
    });
  }

  /** Forgets the copies timed up to `sentMs`, which no note can overtake any more. */
  settle(sentMs: number): void {
    const unsent = this.waiting.findIndex((copy) => copy.sendMs > sentMs);
    this.waiting.splice(0, unsent < 0 ? this.waiting.length : unsent);
  }
}
