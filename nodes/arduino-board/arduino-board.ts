import type { NodeAPI, NodeDef } from "node-red";
import { serialLink } from "../../lib/ports/boards/serial-link";
import type { Role } from "../../lib/sim/boards/messages";
import { SimulatedBench } from "../../lib/sim/boards/simulated-bench";
import { BoardConnection } from "../../lib/ports/boards/board-connection";
import { eventLoopClock } from "../../lib/base/time/clock";
import { messageOf } from "../../lib/base/words";
import type { Arduino, ArduinoBoardNode } from "../shared/arduino-board";
import { audioDeviceOf } from "../shared/audio-device";
import { parseSettings } from "../shared/settings";
import { servicesOf } from "../shared/services";
import { NO_PORT, SETTINGS } from "./settings";

function plugIn(RED: NodeAPI, config: NodeDef): Arduino & { close(): Promise<void> } {
  const { name, kind, address, rig } = parseSettings(SETTINGS, config);
  const simulated = kind === "simulated";
  if (!simulated && !address) throw new Error(NO_PORT);
  // The emulator takes real time to answer, whichever clock the flow is on.
  const clock = simulated ? eventLoopClock : servicesOf(RED).clock;
  const ownBench = new SimulatedBench();
  const connections = new Map<string, BoardConnection>();

  function bench(): SimulatedBench {
    const device = rig ? audioDeviceOf(RED, rig).device : undefined;
    if (device?.kind !== "live") return device?.bench ?? ownBench;
    throw new Error(
      "This board is simulated, but its sound card is live and cannot hear it. Edit the board and choose its USB port.",
    );
  }

  return {
    simulated,
    connectionFor(role: Role) {
      const place = simulated ? role : address;
      const label = name
        ? `The board "${name}"`
        : simulated
          ? `The simulated ${role} board`
          : `The board on ${address}`;
      const connection =
        connections.get(place) ??
        new BoardConnection(simulated ? bench().link(role) : serialLink(address), clock, label);
      connections.set(place, connection);
      return connection;
    },
    async close() {
      await Promise.all([...connections.values()].map((connection) => connection.close()));
      await ownBench.close();
    },
  };
}

export = (RED: NodeAPI): void => {
  RED.nodes.registerType("arduino-board", function (this: ArduinoBoardNode, config: NodeDef) {
    RED.nodes.createNode(this, config);
    try {
      const arduino = (this.arduino = plugIn(RED, config));
      this.on(
        "close",
        (done: () => void) =>
          void arduino
            .close()
            .catch(() => undefined)
            .finally(done),
      );
    } catch (error) {
      this.arduino = `Check the settings of this node's board. ${messageOf(error)}`;
    }
  });
};
