/** The player's side of following a MIDI clock. */
import { readTiming } from "../../lib/base/time/timing";
import { isRecord } from "../../lib/base/words";
import { readMidi } from "../../lib/midi/forms";
import { ClockFollower, type Waiting } from "../../lib/play/clock/follower";
import { latencyAfter } from "../../lib/play/clock/latency-after";
import { COMMAND_WORDS, type PlayerCommand } from "../../lib/play/player/commands";
import type { Player } from "../../lib/play/player/player";
import { commandWord } from "../../lib/play/routing/command-word";
import type { Message } from "../../lib/play/routing/timed-output";
import type { NodeContext } from "../shared/context";

const STATUS: Record<Waiting, string> = {
  clock: "waiting for clock",
  start: "waiting for start",
  tempo: "finding the tempo",
  play: "sitting out",
};

export function followClock<To>(
  { node, services, reporter }: NodeContext,
  { leadMs, clockOffsetMs }: { leadMs: number; clockOffsetMs: number },
  player: Player<To>,
  leave: () => void,
): ClockFollower {
  return new ClockFollower(services.clock, {
    leadMs,
    aheadMs: () => latencyAfter(services, node.id) - clockOffsetMs,
    loops: () => player.loops,
    join: (timeline, songMs) => player.follow(timeline, songMs),
    retime: () => player.retime(),
    leave,
    waiting: (what) => reporter.status("yellow", STATUS[what], "ring"),
    lost() {
      if (player.state === "playing")
        reporter.warnOften("clock", "The MIDI clock fell silent with no Stop, so the song stopped. Check its cable.");
    },
  });
}

/** Gives a message from a `midi-in`, in any of its forms, to the follower. Says whether it was one. A buffer is a song. */
export function tookMidi(follower: ClockFollower | undefined, msg: Message, nowMs: number): boolean {
  const { payload } = msg;
  const isMidi = Array.isArray(payload) || (isRecord(payload) && !(payload instanceof Uint8Array) && "type" in payload);
  if (!isMidi || msg.filename || commandWord(msg, COMMAND_WORDS)) return false;
  if (!follower) throw new Error('The player was sent MIDI. To play to a MIDI clock, tick "Follow" in its settings.');
  const { origin } = readTiming(msg.timing, nowMs);
  for (const message of readMidi(msg)) follower.hear(message, origin);
  return true;
}

export function obeyWhileFollowing(follower: ClockFollower, command: PlayerCommand): void {
  if (command.do === "seek" || command.do === "tempo")
    throw new Error(`The player follows a MIDI clock, so it cannot take "${command.do}". Do that in the sequencer.`);
  if (command.do === "pause") follower.pause();
  else follower.play();
}
