/** The bench's thread. It runs as fast as it can while there is something to do, and otherwise waits for a message. */
import { parentPort } from "node:worker_threads";
import { monotonicMs } from "../../base/time/clock";
import { messageOf } from "../../base/words";
import { Bench } from "./bench";
import { createDevice } from "./devices";
import type { FromBench, ToBench } from "./messages";

/** How often a long run reports progress and looks for a stop, in real time. */
const SLICE_MS = 25;

const bench = new Bench();
const said = new Map<number, number[]>();
/** What must wait until everything in flight has been delivered. */
const whenIdle: (() => void)[] = [];
let scheduled = false;

const post = (message: FromBench): void => parentPort?.postMessage(message);

function hear(plug: number, byte: number): void {
  const bytes = said.get(plug);
  if (bytes) bytes.push(byte);
  else said.set(plug, [byte]);
}

function answer(id: number, work: () => unknown): void {
  try {
    post({ kind: "answer", id, value: work() });
  } catch (error) {
    post({ kind: "failure", id, message: messageOf(error) });
  }
}

function runSlice(): void {
  // A slice ends early only in the midst of playing. So a board's answer is heard when the bench has come to rest, and
  // the same commands give the same edges however fast this machine is.
  const endMs = monotonicMs() + SLICE_MS;
  while (!bench.idle && !(bench.playing && monotonicMs() > endMs)) bench.advance();
  for (const [plug, bytes] of said) post({ kind: "usb", plug, bytes });
  said.clear();
  if (bench.idle) whenIdle.shift()?.();
  scheduled = !bench.idle || whenIdle.length > 0 || said.size > 0;
  if (scheduled) setImmediate(runSlice);
}

function obey({ id, request }: ToBench): void {
  const later = (work: () => unknown): void => void whenIdle.push(() => answer(id, work));
  switch (request.kind) {
    case "plug-in":
      answer(id, () => bench.plugIn(request.role, (byte) => hear(request.plug, byte)));
      break;
    case "unplug":
      answer(id, () => bench.unplug(request.role));
      break;
    case "write":
      answer(id, () => bench.writeUsb(request.role, request.bytes));
      break;
    case "set-device":
      later(() => bench.setDevice(createDevice(request.device)));
      break;
    case "begin-take":
      later(() => bench.beginTake());
      break;
    case "end-take":
      later(() => bench.endTake(request.baud));
      break;
    case "feed":
      whenIdle.push(() => {
        const zeroMs = bench.feed(request.bytes, request.baud);
        whenIdle.unshift(() => answer(id, () => zeroMs));
      });
  }
}

parentPort?.on("message", (message: ToBench) => {
  obey(message);
  if (!scheduled) runSlice();
});
