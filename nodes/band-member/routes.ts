import type { NodeAPI } from "node-red";
import { choice, parse } from "../../lib/base/schema";
import { isMissing } from "../../lib/app/show/devices";
import { testMessages, testNoteOf } from "../../lib/app/show/mixer";
import { noteName, drumName } from "../../lib/midi/names";
import { notesOf, playsDrums } from "../../lib/play/band/member";
import { startingAt } from "../../lib/base/time/timing";
import { type ChainMember, memberAt } from "../shared/band";
import { claimsOf, whoIsPlaying } from "../shared/port-claims";
import { editorRoute } from "../shared/routes";
import { servicesOf } from "../shared/services";

const NOTE = choice("The note", ["lowest", "middle", "highest"]);
/** Two octaves either side of middle C, since no synth sounds MIDI's very ends well. */
const SYNTH_ENDS = [36, 84];

function checkReady(member: ChainMember): void {
  for (const { port, label } of member.devices()) {
    if (port.state === "down" && isMissing(member)) throw new Error(port.reason);
    if (port.state === "opening" || port.state === "starting")
      throw new Error(`"${label}" is still starting. Try again in a moment.`);
  }
}

export function addBandRoutes(RED: NodeAPI): void {
  editorRoute(RED, "post", "band/test", "band-member.write", ({ query }) => {
    const [services, member] = [servicesOf(RED), memberAt(RED, query("node"))];
    if (!member) throw new Error("This instrument is not running. Deploy first.");
    checkReady(member);
    const playing = claimsOf(services).playingOn(services.destinationsOf(member.node.id));
    if (playing.length > 0) throw new Error(`${whoIsPlaying(playing)} on this instrument. Stop that first.`);
    const { robot } = member.setup();
    const notes = robot.kind === "synth" ? SYNTH_ENDS : notesOf(robot);
    const note =
      { lowest: notes[0], middle: undefined, highest: notes.at(-1) }[parse(NOTE, query("note"))] ?? testNoteOf(member);
    member.cancel();
    for (const { message, afterMs } of testMessages(member, note))
      member.send(message, startingAt(services.clock.nowMs() + afterMs), "live");
    return { played: (playsDrums(member.setup()) && drumName(note)) || noteName(note) };
  });
}
