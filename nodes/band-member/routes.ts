/** What the Band sidebar asks for. `node` is the id of a `band-member`. */
import { setTimeout as sleep } from "node:timers/promises";
import type { NodeAPI } from "node-red";
import { isSimulated } from "../../lib/app/show/devices";
import { testMessages, testNoteOf } from "../../lib/app/show/mixer";
import { choice, parse } from "../../lib/base/schema";
import { startingAt } from "../../lib/base/time/timing";
import { latestFor } from "../../lib/measure/calibration/store";
import { drumName, noteName } from "../../lib/midi/names";
import { notesOf, playsDrums } from "../../lib/play/band/member";
import { type ChainMember, memberAt } from "../shared/band";
import { applyCalibration, calibrationStore, undoCalibration } from "../shared/calibrations";
import { sweeps } from "../shared/lab-events";
import { claimsOf, whoIsPlaying } from "../shared/port-claims";
import { checkJson, editorRoute } from "../shared/routes";
import { servicesOf } from "../shared/services";
import type { MemberState } from "./member-state";

const NOTE = choice("The note", ["lowest", "middle", "highest"]);
const ORDER = choice("The order", ["restart", "cancel"]);
/** Two octaves either side of middle C, since no synth sounds MIDI's very ends well. */
const SYNTH_ENDS = [36, 84];
const [LOOKS, LOOK_EVERY_MS] = [100, 100];

const isStarting = (member: ChainMember): boolean =>
  member.devices().some(({ port }) => port.state === "opening" || port.state === "starting");

const problemOf = (member: ChainMember): string | undefined =>
  member.devices().flatMap(({ port }) => (port.state === "down" ? port.reason : []))[0];

/** The editor asks as soon as it has deployed, when the nodes and an Arduino may still be starting. */
async function started(RED: NodeAPI, id: string): Promise<ChainMember> {
  for (let look = 1; ; look++) {
    const member = memberAt(RED, id);
    if (member && !isStarting(member)) return member;
    if (look === LOOKS)
      throw new Error(member ? `${member.name} is still starting.` : "This instrument is not running. Deploy first.");
    await sleep(LOOK_EVERY_MS);
  }
}

/** With one port of several down, the rest can be tried. */
async function ready(RED: NodeAPI, id: string): Promise<ChainMember> {
  const member = await started(RED, id);
  const problem = problemOf(member);
  if (problem && member.devices().every(({ port }) => port.state === "down")) throw new Error(problem);
  return member;
}

function stateOf(RED: NodeAPI, member: ChainMember): MemberState {
  const [{ robot }, store] = [member.setup(), calibrationStore(RED)];
  const newest = "profile" in robot && latestFor(store.list(), robot.profile, isSimulated(member.devices()));
  if (!newest) return { problem: problemOf(member) };
  const { at, simulated, distrust, summary, method } = newest.profile.calibration;
  const text = `${simulated ? "Simulated. " : ""}${distrust ?? summary ?? method}`;
  const isApplied = store.inForce().some(({ id }) => id === newest.id);
  return { problem: problemOf(member), calibration: { id: newest.id, at, text, canApply: !distrust, isApplied } };
}

function playTestNote(RED: NodeAPI, member: ChainMember, which: string): { played: string } {
  const services = servicesOf(RED);
  const [claims, devices] = [claimsOf(services), services.destinationsOf(member.node.id)];
  const [playing, holder] = [claims.playingOn(devices), claims.holder(devices)];
  if (holder) throw new Error(`"${holder.label}" is measuring this instrument. Wait for it, or cancel it.`);
  if (playing.length > 0) throw new Error(`${whoIsPlaying(playing)} on this instrument. Stop that first.`);
  const { robot } = member.setup();
  const notes = robot.kind === "synth" ? SYNTH_ENDS : notesOf(robot);
  const note = { lowest: notes[0], middle: undefined, highest: notes.at(-1) }[parse(NOTE, which)] ?? testNoteOf(member);
  member.cancel();
  for (const { message, afterMs } of testMessages(member, note))
    member.send(message, startingAt(services.clock.nowMs() + afterMs), "live");
  return { played: (playsDrums(member.setup()) && drumName(note)) || noteName(note) };
}

export function addBandRoutes(RED: NodeAPI): void {
  const post = (path: string, permission: string, answer: (query: (name: string) => string) => unknown): void =>
    editorRoute(RED, "post", `band/${path}`, permission, ({ query, body }) => {
      checkJson(body);
      return answer(query);
    });

  editorRoute(RED, "get", "band/member", "band-member.read", async ({ query }) =>
    stateOf(RED, await started(RED, query("node"))),
  );
  post("test", "band-member.write", async (query) => playTestNote(RED, await ready(RED, query("node")), query("note")));
  post("calibrate", "experiment-sweep.write", async (query) => {
    const [sweep, order] = [query("sweep"), parse(ORDER, query("order"))];
    if (order === "restart") await ready(RED, query("node"));
    if (!sweeps.has(sweep)) throw new Error("The calibration's tab is not running. Enable it, and deploy.");
    RED.nodes.getNode(sweep).receive({ payload: order });
    return {};
  });
  post("apply", "calibration-apply.write", (query) => (applyCalibration(RED, query("calibration")), {}));
  post("undo", "calibration-apply.write", (query) => (undoCalibration(RED, query("calibration")), {}));
}
