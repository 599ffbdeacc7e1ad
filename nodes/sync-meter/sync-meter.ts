import type { NodeAPI } from "node-red";
import { simulatedName } from "../../lib/ports/port-spec";
import type { Strike } from "../../lib/ports/io/protocol";
import { SyncGauge, type SyncSummary } from "../../lib/measure/stats/sync-gauge";
import type { Cancel } from "../../lib/base/time/clock";
import { defineNode } from "../shared/define";
import { type Port, portOf } from "../shared/port";
import { SETTINGS } from "./settings";

/** The music is taken to be over this long after the last sound. */
const QUIET_MS = 2500;

const isSimulatedRobot = ({ spec }: Port): boolean =>
  spec.kind === "simulated" && simulatedName(spec.address) !== "loopback";
const inMs = (ms: number): string => `${ms.toFixed(ms < 99.95 ? 1 : 0)} ms`;

function verdict({ notes, meanApartMs, worstMs, withinTolerance }: SyncSummary, toleranceMs: number): string {
  return (
    `Simulated: ${inMs(meanApartMs)} apart on average, ${inMs(worstMs)} at worst; ` +
    `${withinTolerance}/${notes} within ${toleranceMs} ms.`
  );
}

export = (RED: NodeAPI): void => {
  defineNode(RED, "sync-meter", SETTINGS, ({ firstPort, secondPort, toleranceMs }, { node, services, reporter }) => {
    const [first, second] = [portOf(RED, firstPort), portOf(RED, secondPort)];
    if (first === second) throw new Error("Both ports are the same. Choose two different robots to compare.");
    if (!isSimulatedRobot(first) || !isSimulatedRobot(second)) {
      reporter.status("grey", "simulated only", "ring");
      return {};
    }

    const gauge = new SyncGauge(toleranceMs, ({ apartMs }) => {
      const meanApartMs = gauge.summary?.meanApartMs ?? 0;
      reporter.status(meanApartMs <= toleranceMs ? "green" : "red", `simulated: ${inMs(meanApartMs)}`);
      node.send([null, { topic: "simulated", payload: apartMs }]);
    });
    const finish = (): void => {
      const summary = gauge.finish();
      if (!summary) return;
      const msg = {
        topic: "simulated",
        payload: verdict(summary, toleranceMs),
        summary: { ...summary, simulated: true },
      };
      node.send([msg, null]);
    };

    let lastSoundMs = -Infinity;
    let cancelFinish: Cancel | undefined;
    const listen = (port: Port, which: "first" | "second"): Cancel => {
      const listener = (strike: Strike): void => {
        gauge[which](strike);
        lastSoundMs = Math.max(lastSoundMs, strike.soundsAtMs);
        cancelFinish?.();
        cancelFinish = services.queue.add(lastSoundMs + QUIET_MS, finish);
      };
      port.strikeListeners.add(listener);
      return () => port.strikeListeners.delete(listener);
    };
    const listening = [listen(first, "first"), listen(second, "second")];

    reporter.status("grey", "simulated: waiting", "ring");
    return {
      close() {
        for (const stop of [...listening, cancelFinish]) stop?.();
      },
    };
  });
};
