import type { NodeAPI } from "node-red";
import { readMidi } from "../../lib/midi/forms";
import { encode, hex } from "../../lib/midi/message";
import { type Bit, byteMs, FRAME_BITS, toBits, toEdges } from "../../lib/midi/uart";
import { defineNode } from "../shared/define";
import { SETTINGS } from "./settings";

const MOST_BYTES = 4096;

const microseconds = (ms = 0): number => Number((1000 * ms).toFixed(1));

/** Such as "0x90 at 0 µs: start 0, data 00001001, stop 1 ▁▁▁▁▁▔▁▁▔▔". */
function describe(byte: number, bits: Bit[]): string {
  const data = bits.slice(1, -1).map(({ high }) => Number(high));
  return `${hex(byte)} at ${microseconds(bits[0]?.startMs)} µs: start 0, data ${data.join("")}, stop 1 ${bits.map(({ high }) => (high ? "▔" : "▁")).join("")}`;
}

export = (RED: NodeAPI): void => {
  defineNode(RED, "uart-bits", SETTINGS, ({ baud }, { node, reporter }) => ({
    input(msg) {
      const bytes = readMidi(msg).flatMap(encode);
      if (bytes.length > MOST_BYTES)
        throw new Error(`The message has ${bytes.length} bytes, and this node shows ${MOST_BYTES} at most.`);
      const bits = toBits(bytes, baud);
      const payload = bytes.map((byte, index) =>
        describe(byte, bits.slice(index * FRAME_BITS, (index + 1) * FRAME_BITS)),
      );
      reporter.status("green", `${bits.length} bits, ${microseconds(bytes.length * byteMs(baud))} µs`);
      node.send(Object.assign(msg, { payload, bits, edges: toEdges(bytes, baud) }));
    },
  }));
};
