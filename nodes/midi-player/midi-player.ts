import type { NodeAPI } from "node-red";
import { inTurns, type Steps } from "../../lib/base/jobs/steps";
import { readingSong } from "../../lib/midi/file/read";
import type { MidiMessage } from "../../lib/midi/message";
import { channelsOf, findRoles, type RoleChannels, type Roles, rolesOf } from "../../lib/midi/parts/roles";
import type { Song } from "../../lib/midi/song";
import type { ClockFollower } from "../../lib/play/clock/follower";
import { arranging } from "../../lib/play/player/arrange";
import { type PlayerCommand, readPlayerCommand } from "../../lib/play/player/commands";
import { CommandsInOrder } from "../../lib/play/player/commands-in-order";
import type { Routing } from "../../lib/play/player/destinations";
import { Player, type Progress } from "../../lib/play/player/player";
import { SongLibrary } from "../../lib/play/player/song-library";
import { parse } from "../../lib/base/schema";
import type { Message } from "../../lib/play/routing/timed-output";
import { startingAt } from "../../lib/base/time/timing";
import { BY_FIT } from "../../lib/play/band/choices";
import { counted, messageOf, minutesAndSeconds } from "../../lib/base/words";
import { registerForRehearsal } from "../shared/rehearsal-setup";
import { defineNode } from "../shared/define";
import { inDataFolder } from "../shared/folders";
import type { Reporter } from "../shared/reporter";
import { claimsOf } from "../shared/port-claims";
import { PlayersBand } from "./band";
import { DelayedStart } from "./delayed-start";
import { followClock, obeyWhileFollowing, tookMidi } from "./following";
import { lendPlayer } from "./loan";
import { addSongRoutes } from "./routes";
import { SETTINGS } from "./settings";

/** What belongs to the command, and so does not pass through to the song's messages. */
const COMMAND_PROPERTIES = new Set(["payload", "topic", "filename", "midi", "timing", "tutti", "_msgid", "req", "res"]);

function showProgress(reporter: Reporter, { state, positionMs, durationMs }: Progress): void {
  const position = minutesAndSeconds(positionMs);
  if (state === "playing") reporter.status("green", `${position} / ${minutesAndSeconds(durationMs)}`);
  else if (state === "paused") reporter.status("yellow", `paused at ${position}`, "ring");
  else reporter.status("grey", state, "ring");
}

/** For a player whose parts leave by its output. */
function* forWires(written: Song, roles: Roles, semitones: number): Steps<{ song: Song; routing: Routing<string> }> {
  const { song, synthChannels } = yield* arranging(written, roles, semitones);
  const resets = new Map([["other", synthChannels]]);
  return { song, routing: { destinationsOf: (event) => rolesOf(roles, event), resets } };
}

export = (RED: NodeAPI): void => {
  const songLibrary = new SongLibrary(inDataFolder(RED, "songs"));
  addSongRoutes(RED, songLibrary);

  defineNode(RED, "midi-player", SETTINGS, (settings, context) => {
    const { node, services, reporter } = context;
    let loaded: { song: string; parts: RoleChannels; passing: Message; again?: () => Steps<void> } | undefined;
    let positionMs = 0;
    const band = settings.toBand ? new PlayersBand(RED, settings.band) : undefined;
    let checked = false;
    const [commands, closing] = [new CommandsInOrder(), new AbortController()];
    let isStoppingItself = false;
    const carried = (): Message => RED.util.cloneMessage(loaded?.passing ?? {});

    const messageAt = (message: MidiMessage, originMs: number, downbeat = false): Message => {
      // A copy, because the song's own message is played again on the next loop.
      const payload = message.type === "sysex" ? structuredClone(message) : { ...message };
      const tutti = { take: services.take, ...(downbeat && { downbeat }) };
      return { ...carried(), payload, timing: startingAt(originMs), tutti };
    };
    const send = (message: MidiMessage, originMs: number, part: string, downbeat = false): void =>
      node.send([Object.assign(messageAt(message, originMs, downbeat), { part }), null]);

    const player = new Player<string>(services.queue, settings, {
      message: band ? (message, originMs, to, downbeat) => band.send(to, messageAt(message, originMs, downbeat)) : send,
      clock: settings.sendClock ? (message, originMs) => send(message, originMs, "clock") : undefined,
      progress(progress) {
        ({ positionMs } = progress);
        showProgress(reporter, progress);
        claimsOf(services).publish();
        const facts = { song: loaded?.song, ...loaded?.parts, ...(follower && { clockBpm: follower.bpm ?? null }) };
        node.send([null, { ...carried(), topic: "progress", payload: { ...progress, ...facts } }]);
      },
      skipped(count) {
        reporter.warnOften(
          "stall",
          `Node-RED stalled, so ${counted(count, "note")} went by unplayed rather than all at once.`,
        );
      },
    });

    const start = new DelayedStart(context, player);

    /** Ends its song and what it feeds, but not the commands that are waiting. */
    const stopItself = (): void => {
      isStoppingItself = true;
      try {
        services.stop(node.id);
      } finally {
        isStoppingItself = false;
      }
    };

    const follower: ClockFollower | undefined = settings.followClock
      ? followClock(context, settings, player, stopItself)
      : undefined;

    /** The song that is playing carries on until the new one is ready. */
    function* load(opening: Steps<Song>, msg: Message): Steps<void> {
      yield* arrange(yield* opening, msg);
    }

    function* arrange(written: Song, msg: Message): Steps<void> {
      const bass = parse(SETTINGS.bassChannel.field, msg.bassChannel ?? settings.bassChannel);
      const drums = parse(SETTINGS.drumChannel.field, msg.drumChannel ?? settings.drumChannel);
      const semitones = parse(SETTINGS.transpose.field, msg.transpose ?? settings.transpose);
      const roles = findRoles(written, bass, drums);
      const { song, routing } = yield* band
        ? band.arranging(written, { ...BY_FIT, bassChannel: bass, drumChannel: drums, transpose: semitones })
        : forWires(written, roles, semitones);
      // A song that has ended or paused may still be sounding further on, and is left to finish.
      if (player.state === "playing") stopItself();
      const passing = Object.fromEntries(Object.entries(msg).filter(([key]) => !COMMAND_PROPERTIES.has(key)));
      loaded = { song: song.name, parts: channelsOf(roles), passing, again: band && (() => arrange(written, msg)) };
      player.load(song, settings.resetSynth ? routing : { ...routing, resets: undefined });
      follower?.load(song);
    }

    /** Gives the parts out again if the band has changed, and keeps the place. */
    function* recast(): Steps<void> {
      if (!loaded?.again || !band?.hasChanged) return;
      const [{ state }, songMs] = [player, positionMs];
      yield* loaded.again();
      if (follower || (state !== "playing" && state !== "paused")) return;
      player.seek(songMs);
      if (state === "playing") start.play();
    }

    function* obey(command: PlayerCommand, msg: Message): Steps<void> {
      if (command.do === "open") yield* load(songLibrary.opening(command.name), msg);
      else if (command.do === "read") yield* load(readingSong(command.name, command.bytes), msg);
      else if (!loaded && (command.do === "play" || command.do === "seek"))
        yield* load(songLibrary.opening(settings.file), msg);
      else if (command.do === "play") yield* recast();

      if (command.do === "pause") start.cancel();
      if (follower && command.do !== "loop") obeyWhileFollowing(follower, command);
      else if (command.do === "pause") player.pause();
      else if (command.do === "seek") player.seek(command.songMs);
      else if (command.do === "tempo") player.setTempo(command.percent);
      else if (command.do === "loop") player.setLoop(command.loop);
      else start.play();
    }

    const refuse = (error: unknown): never => {
      if (player.state !== "playing") reporter.status("red", "cannot play", "ring");
      throw error;
    };

    /** Better told now than at the first Play of the show. */
    function* checkSong(): Steps<void> {
      const song = songLibrary.opening(settings.file);
      // A sequencer sends no Play, so the song must be ready.
      yield* follower ? load(song, {}) : song;
    }

    /** For work that no message asked for, so that no message can carry its error. */
    function* told(steps: Steps<void>): Steps<void> {
      try {
        yield* steps;
      } catch (error) {
        if (player.state !== "playing") reporter.status("red", "cannot play", "ring");
        reporter.error(messageOf(error));
      }
    }

    const checkLoan = lendPlayer(context, player, follower);
    registerForRehearsal(node, "player", () => settings);
    reporter.status("grey", "ready", "ring");
    return {
      isSource: true,
      deployed() {
        if (!checked)
          (follower ? commands.add(told(checkSong())) : inTurns(told(checkSong()), closing.signal))?.catch(
            () => undefined,
          );
        checked = true;
        band?.refresh();
        if (band?.hasChanged && (follower || player.state === "playing"))
          commands.add(told(recast()))?.catch(() => undefined);
        start.review();
      },
      input(msg) {
        try {
          if (tookMidi(follower, msg, services.clock.nowMs())) return undefined;
          const command = readPlayerCommand(msg);
          checkLoan(command, msg);
          if (command.do !== "stop") return commands.add(obey(command, msg))?.catch(refuse);
          // A stop waits for nothing.
          services.stop(node.id);
          return undefined;
        } catch (error) {
          return refuse(error);
        }
      },
      hasEndedAllNotes: () => player.state !== "playing",
      cancel() {
        if (!isStoppingItself) commands.drop();
        start.cancel();
        player.stop();
        if (!isStoppingItself) follower?.sitOut();
      },
      close() {
        commands.drop();
        start.cancel();
        follower?.close();
        closing.abort();
      },
    };
  });
};
