import { resolve } from "node:path";
import type { NodeAPI } from "node-red";
import { readSignal } from "../../lib/audio/signals/stimulus";
import { isRecord, quote } from "../../lib/base/words";
import { inDataFolder } from "../shared/folders";
import { defineLabNode } from "../shared/lab";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "test-signal", SETTINGS, (settings, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job }) => {
        const { saveAs, sampleRate } = settings;
        if (msg.signal !== undefined && !isRecord(msg.signal))
          throw new Error(
            `msg.signal must be an object of settings, such as {"count": 4}, but it is ${quote(msg.signal)}.`,
          );
        const signal = readSignal({ ...settings, ...msg.signal });
        if (saveAs) {
          const path = resolve(inDataFolder(RED, "signals"), /\.wav$/i.test(saveAs) ? saveAs : `${saveAs}.wav`);
          await job("saving", "saveSignal", { signal, sampleRate, path });
          msg.payload = path;
          finished("saved");
        }
        node.send(Object.assign(msg, { stimulus: signal }));
      }),
  }));
};
