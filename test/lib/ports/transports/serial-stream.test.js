const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { StreamSerial } = require("../../../../dist/lib/ports/transports/serial-stream");

describe("serial ports on Windows", () => {
  it("reads until the port fails, gathers what comes during a write into the next, and closes last", async () => {
    const [log, reads] = [[], [[0x90, 43]]];
    const port = {
      async read(buffer) {
        if (reads.length === 0) throw new Error("gone");
        return { bytesRead: Buffer.from(reads.pop()).copy(buffer) };
      },
      async write(bytes) {
        log.push(`begin ${[...bytes]}`);
        await turn();
        log.push("end");
      },
      close: async () => log.push("close"),
    };
    const serial = new StreamSerial(port, {
      data: (bytes) => log.push(`read ${[...bytes]}`),
      lost: ({ message }) => log.push(message),
    });
    await turn();
    serial.write([1]);
    serial.write([2]);
    serial.write([3]);
    await serial.close();
    assert.deepEqual(log, ["read 144,43", "gone", "begin 1", "end", "begin 2,3", "end", "close"]);
  });

  it("is busy while the port has a tenth of a second's bytes yet to take", async () => {
    const ends = [];
    const port = { read: () => new Promise(() => {}), write: () => new Promise((end) => ends.push(end)) };
    const serial = new StreamSerial(port, {});
    serial.write(Array(320).fill(0));
    assert.equal(serial.isBusy, false);
    serial.write([0]);
    assert.equal(serial.isBusy, true);
    ends[0]();
    await turn();
    assert.equal(serial.isBusy, false);
  });
});
