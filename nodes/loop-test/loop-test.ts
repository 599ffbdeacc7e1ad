import type { NodeAPI } from "node-red";
import { runLoop } from "../../lib/measure/experiments/loop-run";
import { addressProblem, type PortSpec } from "../../lib/ports/port-spec";
import { remark } from "../../lib/measure/evidence/evidence";
import { parse } from "../../lib/base/schema";
import type { Message } from "../../lib/play/routing/timed-output";
import { counted, isRecord, shortCount } from "../../lib/base/words";
import { defineLabNode, labelled } from "../shared/lab";
import { portOf } from "../shared/port";
import { whileMeasuring } from "../shared/port-claims";
import { SETTINGS } from "./settings";

/** An experiment may try several simulated devices on one simulated port. */
function specFor(spec: PortSpec, { simulate }: Message): PortSpec {
  if (spec.kind !== "simulated" || !isRecord(simulate) || typeof simulate.address !== "string") return spec;
  const problem = addressProblem(spec.kind, simulate.address);
  if (problem) throw new Error(problem);
  return { ...spec, address: simulate.address, identity: spec.identity + simulate.address };
}

function describe({ kind, address, looped }: PortSpec): string {
  return kind === "simulated"
    ? `the simulated "${address}" (${Object.entries(looped ?? {})
        .map((entry) => entry.join(" "))
        .join(", ")})`
    : `"${address}"`;
}

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "loop-test", SETTINGS, (settings, context) => {
    const { node, services, reporter, inTurn, finished } = context;
    const [port, returnPort] = [portOf(RED, settings.port), portOf(RED, settings.returnPort || settings.port)];
    const simulated = port.spec.kind === "simulated";
    return {
      stopsOnPanic: true,
      input: (msg) =>
        inTurn(async ({ signal }) => {
          const count = parse(SETTINGS.count.field, msg.count ?? settings.count);
          const intervalMs = parse(SETTINGS.intervalMs.field, msg.intervalMs ?? settings.intervalMs);
          const plan = { out: specFor(port.spec, msg), back: specFor(returnPort.spec, msg), count, intervalMs };
          const log = await whileMeasuring(context, [port.spec.identity, returnPort.spec.identity], () =>
            runLoop(services.io, services.clock, plan, signal, (share) =>
              reporter.status("blue", labelled(simulated, `${Math.floor(100 * share)}%`)),
            ),
          );
          const pairs = log.pairs("round trip");
          const { paired = 0, missed = 0, doubled = 0 } = pairs.counts.input ?? {};
          if (paired === 0)
            throw new Error(
              `Nothing came back to "${returnPort.label}". Plug a cable from its MIDI OUT to its MIDI IN.`,
            );

          const warnings = [
            ...(missed > 0 ? [`${missed} of ${count} messages never came back.`] : []),
            ...(doubled > 0
              ? [
                  `${counted(doubled, "message")} came back twice. Turn off any MIDI thru, or flow, that echoes this port.`,
                ]
              : []),
          ];
          const method = `${count} note-ons and note-offs, ${intervalMs} ms apart, were sent round ${describe(plan.out)}, and each was timed from leaving Tutti's I/O process to arriving there.`;
          finished(labelled(simulated, `${shortCount(paired)}/${shortCount(count)}`), warnings);
          node.send(
            Object.assign(msg, {
              payload: pairs,
              simulated,
              evidence: [remark({ method, warnings, resolutionMs: 0, counts: pairs.counts })],
            }),
          );
        }),
    };
  });
};
