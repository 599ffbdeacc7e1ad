const assert = require("node:assert/strict");
const { setImmediate: turn } = require("node:timers/promises");
const { StreamSerial } = require("../../../dist/lib/io/transports/serial-stream");

describe("serial ports on Windows", () => {
  it("reads until the port fails, writes one message at a time, and closes last", async () => {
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
    await serial.close();
    assert.deepEqual(log, ["read 144,43", "gone", "begin 1", "end", "begin 2", "end", "close"]);
  });
});
