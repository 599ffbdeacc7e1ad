import type { Clock } from "../../base/time/clock";
import type { Complaints } from "../transports/complaints";
import type { NetworkEvent, PortState } from "../transports/transport";
import type { Packet } from "./packets";

/** What either end of an MQTT port works with. */
export interface EndParts {
  id: string;
  topic: string;
  clock: Clock;
  complaints: Complaints;
  publish(topic: string, packet: Packet): void;
  report(event: NetworkEvent): void;
  change(state: PortState): void;
  onwardProblem(): string | undefined;
}

export interface End {
  /** Throws if the packet is refused. */
  hear(packet: Packet, atMs: number): void;
  close(): void;
}
