import type { NodeAPI } from "node-red";
import { isRecording } from "../../lib/audio/recordings/recording";
import { readEdges } from "../../lib/measure/uart-capture/edges";
import type { UartJob } from "../../lib/measure/uart-capture/decode";
import type { Message } from "../../lib/play/routing/timed-output";
import { CSV_LIMIT_BYTES } from "../../lib/measure/table/table";
import { counted, quote } from "../../lib/base/words";
import { defineLabNode, labelled } from "../shared/lab";
import { recordingStore } from "../shared/recordings";
import { SETTINGS } from "./settings";

function sourceOf(RED: NodeAPI, { payload, edges, filename }: Message): UartJob["source"] {
  if (isRecording(payload)) return { recording: payload };
  if (Array.isArray(edges)) return { edges: readEdges(edges) };
  if (Array.isArray(payload)) return { edges: readEdges(payload) };
  if ((typeof payload === "string" || payload instanceof Uint8Array) && payload.length > 0) {
    if (payload.length > CSV_LIMIT_BYTES)
      throw new Error(`The capture is larger than the limit of ${CSV_LIMIT_BYTES / 2 ** 20} MB.`);
    return { csv: payload };
  }
  if (typeof filename === "string" && filename) return { path: recordingStore(RED).locate(filename) };
  throw new Error(
    `The payload must be a recording, a list of edges or a logic analyser's file, but it is ${quote(payload)}.`,
  );
}

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "uart-decode", SETTINGS, ({ baud, channel, sampleRate }, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const source = sourceOf(RED, msg);
        const { decoded, evidence } = await job("decoding", "decodeUart", { source, channel, baud, sampleRate });
        const { messages, faults } = decoded;
        finished(
          labelled(
            evidence.recording?.simulated ?? false,
            faults.length > 0 ? counted(faults.length, "fault") : `${messages.length} read`,
          ),
          evidence.warnings,
        );
        node.send(Object.assign(msg, { payload: decoded, evidence: [evidence] }, "recording" in source && source));
      }),
  }));
};
