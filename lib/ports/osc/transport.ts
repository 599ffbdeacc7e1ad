import { decode, encode, type MidiMessage } from "../../midi/message";
import type { Clock } from "../../base/time/clock";
import { startingAt } from "../../base/time/timing";
import { messageOf, quote } from "../../base/words";
import { readOscAddress } from "../network-address";
import { OscPattern, USUAL_PATTERN } from "../osc-pattern";
import { Complaints } from "../transports/complaints";
import type { OpenTransport } from "../transports/transport";
import { BundleOutput } from "./bundle-output";
import { loadOscCodec, type Tagged } from "./packets";
import { SharedListeners } from "./shared-listeners";
import { type OpenUdp, openUdp, type UdpEvents } from "./udp";
import { wallOffset } from "./wall-offset";

/** A time tag further ahead than this comes from a computer whose clock is wrong. */
const FURTHEST_TAG_MS = 60_000;

export function oscTransports(clock: Clock, open: OpenUdp = openUdp, wallNowMs = Date.now): OpenTransport {
  const wallOffsetMs = wallOffset(clock, wallNowMs);
  const listeners = new SharedListeners<UdpEvents & { pattern: OscPattern }>(open);
  return async ({ address, osc }, direction, events) => {
    const pattern = new OscPattern(osc?.pattern ?? USUAL_PATTERN);
    const endpoint = readOscAddress(address);
    const codec = await loadOscCodec();
    const complaints = new Complaints(clock, events);

    const take = (tagged: Tagged, atMs: number): void => {
      const message = pattern.toMidi(tagged);
      if (!message) {
        if (listeners.usersAt(endpoint).some((other) => other.pattern.matches(tagged.address))) return;
        complaints.doubt(`OSC for ${quote(tagged.address)} was passed over. This port's pattern is ${pattern.text}.`);
        return;
      }
      const dueMs = tagged.wallMs === undefined ? atMs : tagged.wallMs - wallOffsetMs();
      if (dueMs - atMs > FURTHEST_TAG_MS) throw new Error("Its time tag is over a minute ahead. Set both clocks.");
      events.report?.({
        event: "input",
        bytes: encode(message),
        atMs,
        ...(dueMs > atMs && { timing: startingAt(dueMs) }),
      });
    };
    const hear = (packet: Buffer): void => {
      const atMs = clock.nowMs();
      let messages: Tagged[] = [];
      try {
        messages = codec.decode(packet);
      } catch (error) {
        complaints.fault(`A packet at ${address} was refused, as it is not OSC (${messageOf(error)}).`);
      }
      for (const tagged of messages) {
        try {
          take(tagged, atMs);
        } catch (error) {
          complaints.fault(`An OSC message at ${address} was refused. ${messageOf(error)}`);
        }
      }
    };

    const udpEvents: UdpEvents = {
      packet: hear,
      undelivered: (reason) => complaints.doubt(reason),
      lost: (error) => events.lost(error),
    };
    const socket = await (direction === "in"
      ? listeners.listen(endpoint, { ...udpEvents, pattern })
      : open(endpoint, direction, udpEvents));
    const send = (message: MidiMessage, dueMs?: number): undefined => {
      const spelled = pattern.toOsc(message);
      const wallMs = dueMs === undefined ? undefined : dueMs + wallOffsetMs();
      if (spelled) socket.send(codec.encode({ ...spelled, wallMs }));
    };
    return {
      write: (bytes) => send(decode(bytes)),
      early: osc?.aheadMs ? new BundleOutput(clock, osc.aheadMs, send) : undefined,
      close() {
        complaints.close();
        return socket.close();
      },
    };
  };
}
