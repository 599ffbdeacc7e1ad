import { randomBytes } from "node:crypto";
import type { Clock } from "../../base/time/clock";
import { messageOf } from "../../base/words";
import { readBrokerAddress } from "../network-address";
import { Complaints } from "../transports/complaints";
import type { OpenTransport } from "../transports/transport";
import { type ConnectBroker, connectBroker } from "./broker";
import type { End, EndParts } from "./end";
import { FarEnd } from "./far-end";
import { pingTopic, pongTopic, readPacket, writePacket } from "./packets";
import { SendingEnd } from "./sending-end";

export function mqttTransports(clock: Clock, connect: ConnectBroker = connectBroker): OpenTransport {
  return async (port, direction, events) => {
    const address = readBrokerAddress(port.address);
    const { topic } = address;
    const id = randomBytes(6).toString("hex");
    const complaints = new Complaints(clock, events);
    let end: End | undefined;
    const broker = await connect({
      address,
      login: port.login ?? {},
      clientId: `tutti${id}`,
      topics: direction === "in" ? [topic, pongTopic(topic, id)] : [pingTopic(topic)],
      will: { topic: direction === "in" ? pingTopic(topic) : topic, payload: writePacket({ type: "bye", from: id }) },
      message(payload) {
        const atMs = clock.nowMs();
        try {
          end?.hear(readPacket(payload), atMs);
        } catch (error) {
          complaints.fault(`A packet on "${topic}" was refused. ${messageOf(error)}`);
        }
      },
      lost: (error) => events.lost(error),
    });
    const parts: EndParts = {
      id,
      topic,
      clock,
      complaints,
      publish: (to, packet) => broker.publish(to, writePacket(packet)),
      report: (event) => events.report?.(event),
      change: (state) => events.change?.(state),
      onwardProblem: () => events.onwardProblem?.(),
    };
    const early = direction === "out" ? new SendingEnd(parts) : undefined;
    end = early ?? new FarEnd(parts);
    return {
      tellsState: true,
      early,
      write(bytes) {
        early?.send(parts, { bytes, originMs: clock.nowMs(), dueMs: clock.nowMs() });
        return undefined;
      },
      close() {
        end?.close();
        end = undefined;
        complaints.close();
        return broker.close();
      },
    };
  };
}
