import type { Node, NodeAPI } from "node-red";
import { LOOKAHEAD_MS } from "../../lib/profiles/profile-schema";
import { MECHBASS } from "../../lib/profiles/string-profile";
import { checkSongSize } from "../../lib/midi/file/read";
import { channelChoice, TEMPO_PERCENT, TRANSPOSE } from "../../lib/play/player/commands";
import { BY_FIT } from "../../lib/play/band/choices";
import type { MemberSetup, Robot } from "../../lib/play/band/member";
import type { KeyedSetup } from "../../lib/play/keys/key-planner";
import type { RehearsalJob } from "../../lib/play/rehearsal/job";
import { AS_WRITTEN, DRUMBOT } from "../../lib/play/rehearsal/show-setup";
import { flag, optional, parse, text } from "../../lib/base/schema";
import type { Message } from "../../lib/play/routing/timed-output";
import { membersOf, setupsOf } from "../shared/band";
import { hasSetup, setupOf } from "../shared/rehearsal-setup";
import { inDataFolder } from "../shared/folders";
import { defineLabNode } from "../shared/lab";
import type { Parsed } from "../shared/settings";
import { SETTINGS } from "./settings";

const STATUS = {
  good: ["green", "plays as written"],
  altered: ["green", "plays, altered"],
  suffers: ["yellow", "some bars suffer"],
  empty: ["yellow", "no robot parts"],
} as const;

/** The show as the flow would play it now, with whatever the message says otherwise. */
function jobFor(node: Node, settings: Parsed<typeof SETTINGS>, msg: Message): Omit<RehearsalJob, "folder"> {
  const player = setupOf(node, "player", settings.player) ?? { ...AS_WRITTEN, file: "demo" };
  const strings = setupOf(node, "strings", settings.strings) ?? { profile: MECHBASS };
  const bytes = msg.payload instanceof Uint8Array ? msg.payload : undefined;
  const name = parse(text("msg.filename"), msg.filename ?? "") || (bytes ? "msg.payload" : player.file);
  // Before they are copied to a thread.
  if (bytes) checkSongSize(name, bytes);
  return {
    name,
    bytes,
    show: {
      strings: {
        ...strings,
        lookaheadMs: parse(LOOKAHEAD_MS, msg.lookaheadMs ?? strings.lookaheadMs ?? 0),
        rescue: parse(flag("msg.rescue"), msg.rescue ?? strings.rescue ?? false),
      },
      drums: setupOf(node, "drums", settings.drums) ?? DRUMBOT,
      bassChannel: parse(
        channelChoice("msg.bassChannel"),
        msg.bassChannel ?? settings.bassChannel ?? player.bassChannel,
      ),
      drumChannel: parse(channelChoice("msg.drumChannel"), msg.drumChannel ?? player.drumChannel),
      tempoPercent: parse(TEMPO_PERCENT, msg.tempoPercent ?? player.tempoPercent),
      transpose: parse(TRANSPOSE, msg.transpose ?? player.transpose),
      armTravelMs: settings.armTravelMs,
    },
  };
}

/** The keyed instrument that is meant, if one is: by name, or as the nearest robot. */
function keysFor(node: Node, settings: Parsed<typeof SETTINGS>, msg: Message): KeyedSetup | undefined {
  const isNearest = !hasSetup(node, "strings", !hasSetup(node, "keys"));
  const isMeant = settings.keys !== "" || (settings.strings === "" && settings.drums === "" && isNearest);
  const keys = isMeant ? setupOf(node, "keys", settings.keys) : undefined;
  return keys && { ...keys, lookaheadMs: parse(optional(LOOKAHEAD_MS), msg.lookaheadMs ?? keys.lookaheadMs) };
}

/** The members, if the player plays the band, and no robot is named or stands nearer than that player. */
function bandFor(RED: NodeAPI, node: Node, settings: Parsed<typeof SETTINGS>, msg: Message): MemberSetup[] | undefined {
  const [player, roles] = [setupOf(node, "player", settings.player), ["strings", "drums", "keys"] as const];
  const isNear = settings.player !== "" || hasSetup(node, "player") || !roles.some((role) => hasSetup(node, role));
  if (!player?.toBand || !isNear || roles.some((role) => settings[role] !== "")) return undefined;
  const lookaheadMs = parse(optional(LOOKAHEAD_MS), msg.lookaheadMs);
  const tried = (robot: Robot): Robot => {
    if (robot.kind === "synth") return robot;
    if (robot.kind === "arms") return { ...robot, armTravelMs: settings.armTravelMs };
    const planning = { ...robot, lookaheadMs: lookaheadMs ?? robot.lookaheadMs };
    if (planning.kind === "keys") return planning;
    return { ...planning, rescue: parse(flag("msg.rescue"), msg.rescue ?? planning.rescue ?? false) };
  };
  return setupsOf(membersOf(RED, player.band).members).map((member) => ({ ...member, robot: tried(member.robot) }));
}

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "rehearse", SETTINGS, (settings, { node, reporter, inTurn }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const folder = inDataFolder(RED, "songs");
        const { show, ...song } = { ...jobFor(node, settings, msg), folder };
        const { tempoPercent, transpose, bassChannel, drumChannel } = show;
        const [members, keys] = [bandFor(RED, node, settings, msg), keysFor(node, settings, msg)];
        const choices = { ...BY_FIT, bassChannel, drumChannel, tempoPercent, transpose };
        const rehearsal = await (members
          ? job("rehearsing", "rehearseBand", { ...song, members, choices })
          : keys
            ? job("rehearsing", "rehearseKeys", { ...song, keys: { ...keys, tempoPercent, transpose } })
            : job("rehearsing", "rehearse", { ...song, show }));
        const [colour, status] = STATUS[rehearsal.verdict];
        reporter.status(colour, status);
        node.send(Object.assign(msg, { payload: rehearsal.text, rehearsal }));
      }),
  }));
};
