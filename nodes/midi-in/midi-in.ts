import type { NodeAPI } from "node-red";
import type { PortState } from "../../lib/ports/io/protocol";
import type { Input } from "../../lib/ports/transports/transport";
import { toContrib } from "../../lib/midi/forms";
import { decode, encode, type MidiMessage, normalised } from "../../lib/midi/message";
import { Sounding } from "../../lib/midi/sounding";
import type { TextLine } from "../../lib/midi/text-filter";
import { FeedbackBreaker } from "../../lib/play/routing/feedback";
import type { Message } from "../../lib/play/routing/timed-output";
import { startingAt } from "../../lib/base/time/timing";
import { defineNode } from "../shared/define";
import { FloodAlarm } from "../shared/floods";
import { outletAt, outletListeners } from "../shared/outlets";
import { portOf, showPort } from "../shared/port";
import { SETTINGS } from "./settings";

const FORMATS = {
  message: (message: MidiMessage): Message => ({ payload: normalised(message) }),
  bytes: (message: MidiMessage): Message => ({ payload: encode(message) }),
  contrib(message: MidiMessage, sinceLastMs: number): Message {
    const midi = { ...toContrib(message), deltaTime: sinceLastMs / 1000 };
    return { payload: [...midi.data], midi };
  },
};

const loopAt = (port: string): string =>
  `Feedback loop: what the flow sent out came back in at "${port}", over and over. The loop is broken for now. ` +
  "Turn off the device's MIDI thru or echo, unplug the loop, or filter the channel.";

function textAt(port: string, { text, wasPlayed }: TextLine): string {
  const sent = `"${port}" sent text, not MIDI: ${JSON.stringify(text)}.`;
  return wasPlayed
    ? `${sent} It came in pieces, and its start was taken for MIDI. Untick running status in the port's settings.`
    : `${sent} It was dropped.`;
}

const silenceAt = (port: string): string =>
  `"${port}" stopped sending Active Sensing, so its notes were ended. Check its cable and its power.`;

export = (RED: NodeAPI): void => {
  defineNode(RED, "midi-in", SETTINGS, ({ port: portId, channels, types, format }, context) => {
    const { node, services, reporter } = context;
    const port = portOf(RED, portId);
    const held = new Sounding();
    let state: PortState = { state: "opening" };
    let count = 0;
    let lastMs: number | undefined;
    let uncertaintyMs: number | undefined;
    /** The inputs that came with times of their own, by their bytes, which is all that the loop breaker passes on. */
    const timed = new WeakMap<number[], Input>();
    let latest: Input | undefined;

    const isWanted = (message: MidiMessage): boolean =>
      (types.length === 0 || types.includes(normalised(message).type)) &&
      (channels.length === 0 || !("channel" in message) || channels.includes(message.channel));

    const emit = (message: MidiMessage, atMs: number, input?: Input): void => {
      if (!isWanted(message)) return;
      // A visitor's note would otherwise be played twice. Note-offs still pass, for keys that were already down.
      if (port.reservedBy.size > 0 && normalised(message).type === "noteon") return;
      if (!input?.handling?.oneShot) held.follow(message, input?.handling?.releaseVelocity);
      const shaped = FORMATS[format](message, atMs - (lastMs ?? atMs));
      const [timing, tutti] = [input?.timing ?? startingAt(atMs), { ...input?.handling, take: services.take }];
      node.send(Object.assign(shaped, { port: port.label, timing, tutti }));
      lastMs = atMs;
      count++;
    };

    const releaseKeys = (): void => {
      for (const message of held.release()) emit(message, services.clock.nowMs());
    };
    const show = (): void => {
      if (port.reservedBy.size > 0 && state.state === "open") reporter.status("blue", "used by the show", "ring");
      else showPort(reporter, port, state, count, "in", uncertaintyMs);
    };

    const alarm = new FloodAlarm(context);
    const breaker = new FeedbackBreaker(services.clock, {
      pass: (bytes, atMs) => emit(decode(bytes), atMs, timed.get(bytes)),
      loop() {
        alarm.raise("feedback loop", loopAt(port.label));
        releaseKeys();
      },
    });
    const echo = (originMs: number, isWireFull: boolean): void =>
      breaker.sent(originMs === latest?.timing?.origin ? latest.atMs : originMs, isWireFull);
    services.echoListeners.add(echo);

    /** Another computer's notes come early, so the nodes further on hold some that must now never play. */
    const stop = (panic: boolean): void => {
      breaker.close();
      releaseKeys();
      services.stop(node.id, panic);
    };

    /** The far computer often has no screen, so the one that sends is told when the robot here is missing. */
    const tellSender = (): void => {
      const states = [...services.wiring.downstream(node.id)].flatMap((id) => outletAt(id)?.state ?? []);
      const reasons = states.flatMap((each) => (each.state === "down" ? each.reason : []));
      handle.setOnward(reasons.length === states.length ? reasons[0] : undefined);
    };

    show();
    const handle = services.io.open(port.spec, "in", (event) => {
      if (event.event === "input") {
        services.queue.stalls.notice(event.atMs, services.clock.nowMs());
        if (event.timing) timed.set(event.bytes, (latest = event));
        breaker.hear(event.bytes, event.atMs);
      } else if (event.event === "flood") alarm.drop(event.dropped);
      else if (event.event === "stop") stop(event.panic);
      else if (event.event === "clock") uncertaintyMs = event.uncertaintyMs;
      else if (event.event === "fault") reporter.errorOften("fault", event.reason);
      else if (event.event === "text")
        reporter.warnOften(event.wasPlayed ? "played" : "text", textAt(port.label, event));
      else if (event.event === "silent") reporter.warnOften("silent", silenceAt(port.label));
      else if (event.event === "doubt") reporter.warnOften("doubt", event.reason);
      else if (event.event === "state") {
        if (port.spec.kind === "mqtt" && state.state === "open" && event.state === "down") stop(false);
        state = event;
        if (port.spec.kind === "mqtt" && event.state === "open") tellSender();
        if (event.state === "down") {
          reporter.error(event.reason);
          // The keys that were down when the keyboard went will never be heard coming up.
          breaker.flush();
          releaseKeys();
        }
      }
      show();
    });
    if (port.spec.kind === "mqtt") outletListeners.add(tellSender);
    return {
      deployed: port.spec.kind === "mqtt" ? tellSender : undefined,
      hasEndedAllNotes: () => held.isSilent,
      close() {
        services.echoListeners.delete(echo);
        outletListeners.delete(tellSender);
        breaker.close();
        return handle.close();
      },
    };
  });
};
