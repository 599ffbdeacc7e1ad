import type { NodeAPI } from "node-red";
import { judgeDevice } from "../../lib/measure/calibration/device";
import { judgeStraddle } from "../../lib/measure/calibration/straddle";
import { distrustIn, evidenceIn, remark } from "../../lib/measure/evidence/evidence";
import { defineLabNode, labelled } from "../shared/lab";
import { isSimulated, tableIn } from "../shared/measured";
import { devicePaths } from "./device-paths";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "timing-verdict", SETTINGS, ({ limitMs }, { node, services, reporter, inTurn }) => ({
    input: (msg) =>
      inTurn(async () => {
        const table = await tableIn(msg);
        const device = table && judgeDevice(table, limitMs, devicePaths(RED, services, node.id));
        const judged = device ?? (table && judgeStraddle(table, limitMs));
        if (!judged)
          throw new Error(
            'There is nothing to judge. Send the rows of the pattern "straddle" or "steady", from note-match or experiment-sweep.',
          );
        const simulated = isSimulated(msg);
        const distrust = distrustIn(evidenceIn(msg.evidence));
        const { pass, text } = distrust
          ? { pass: false, text: `The recording cannot be trusted, so there is no result. ${distrust}` }
          : judged.verdict;
        const deviceMs = distrust ? undefined : device?.deviceMs;
        const brief = deviceMs === undefined ? (pass ? "pass" : "fail") : `${Math.round(deviceMs)} ms`;
        const verdict = { pass, text: `${simulated ? "Simulated. " : ""}${text}` };
        reporter.status(pass ? "green" : "red", labelled(simulated, distrust ? "unusable" : brief));
        const evidence = [...evidenceIn(msg.evidence), remark({ verdict, findings: judged.findings })];
        node.send(Object.assign(msg, { verdict, evidence }, device && { deviceMs }));
      }),
  }));
};
