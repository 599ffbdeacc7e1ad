import { AZURE_TALOS, MECHBASS } from "../../profiles/string-profile";
import type { SimulatedDevice } from "./device";
import { drumbot } from "./drumbot";
import { loopedInterface } from "./interface";
import { KeyedRobot } from "./keyed-robot";
import { loopback } from "./loopback";
import { scatteredMoves, StringRobot } from "./string-robot";
import { wearable } from "./wear";
import type { Clock } from "../../base/time/clock";
import {
  type PortSpec,
  isInterface,
  isKeyedRobot,
  isStringRobot,
  simulatedName,
  soleString,
} from "../../ports/port-spec";
import type { OpenTransport } from "../../ports/transports/transport";

export function createDevice({
  address,
  profile,
  scatterMs,
  slowerPercent = 0,
  looped,
  keyed,
}: PortSpec): SimulatedDevice {
  const name = simulatedName(address);
  if (looped && isInterface(name))
    return loopedInterface({ ...looped, pollMs: name === "interface" ? 0 : looped.pollMs });
  if (isKeyedRobot(name)) return new KeyedRobot(name, { scatterMs: 0, deadKeys: [], ...keyed, slowerPercent });
  if (!isStringRobot(name)) return name === "drumbot" ? drumbot : loopback;
  const string = soleString(name);
  const robot = profile ?? (string ? AZURE_TALOS : MECHBASS);
  return new StringRobot(robot, scatteredMoves(robot, scatterMs, slowerPercent, string), string);
}

export function simulatedTransports(clock: Clock, create = createDevice): OpenTransport {
  // A real robot stays where it is while its port is closed for a redeploy, so these do too.
  const devices = new Map<string, SimulatedDevice>();
  return (port, _direction, events) => {
    const device = devices.get(port.identity) ?? wearable(create(port));
    devices.set(port.identity, device);
    return Promise.resolve({
      write(bytes) {
        const { reply, replyAtMs, soundsAtMs, action } = device.receive(bytes, clock.nowMs());
        if (reply && replyAtMs !== undefined) clock.setTimer(replyAtMs, () => events.data(reply, replyAtMs));
        else if (reply) events.data(reply);
        if (action) events.acted?.(action);
        else if (soundsAtMs !== undefined)
          events.acted?.({ kind: "bar", atMs: soundsAtMs, note: bytes[1] ?? 0, velocity: bytes[2] ?? 0 });
        return soundsAtMs;
      },
      close: () => Promise.resolve(),
    });
  };
}
