/** Files that other tools wrote, through the nodes. */
const assert = require("node:assert/strict");
const { join } = require("node:path");
const { inRow, through } = require("../support/lab");
const { near } = require("../support/midi");
const { caught, virtualFlows } = require("../support/virtual-flow");
const { REFERENCE } = require("./reference");

const BYTES = {
  keyboard:
    "FE FE 90 30 5E FE 80 30 71 FE 90 30 38 80 30 6A FE 90 30 40 FE 80 30 6F FE 90 30 4C FE 80 30 6B FE 90 30 4E FE FE FE FE",
  "running-status":
    "80 00 01 02 03 90 04 05 06 07 A0 08 09 0A 0B B0 0C 0D 0E 0F C0 10 11 D0 12 13 E0 14 15 16 17 F0 18 19 F7 1A 1B F7 F3 1C 1D 80 1E 1F F8 20 21 F7 22 23 F6",
};

describe("other tools' files", () => {
  const load = virtualFlows();
  let flow;
  async function send(type, msg) {
    flow = await load(inRow({ id: "reader", type }));
    return through(flow, "reader", msg);
  }
  const read = (type, name) => send(type, { filename: join(REFERENCE, "..", "peers", name) });

  it("gives the count, the worst and the bins of alsa-midi-latency-test's logs", async () => {
    const { payload, table } = await read("latency-stats", "alsa-um2ex.txt");
    assert.deepEqual([payload.n, payload.max, payload.verdict.pass], [9999, 2.15, false]);
    assert.deepEqual(
      [table.values.filter((ms) => ms === 2).length, Math.max(...payload.histogram.counts)],
      [9773, 9773],
    );
    assert.match(payload.notes.join(), /binned/);
    const { n, max } = (await read("latency-stats", "alsa-mpu401.txt")).payload;
    assert.deepEqual([n, max], [10_000, 1.13]);
  });

  it("names the two tables of Antmicro's results", async () => {
    assert.equal(await read("latency-stats", "antmicro-results.csv"), undefined);
    assert.match(caught(flow).join(), /holds two tables/);
  });

  for (const [name, expected] of Object.entries(BYTES)) {
    for (const ending of ["sr", "csv"]) {
      it(`gives the bytes of sigrok's ${name}.${ending}`, async () => {
        const { bytes } = (await read("uart-decode", `${name}.${ending}`)).payload;
        assert.deepEqual(Buffer.from(bytes.map(({ byte }) => byte)), Buffer.from(expected.replaceAll(" ", ""), "hex"));
      });
    }
  }

  it("flags the handling noise at the end of a real take of six taps", async () => {
    const { payload } = await send("latency-stats", {
      payload: {
        first: { onsets: [770.35, 1107.67, 1444.71, 2140.6, 2489.81, 2827.98, 3556.21] },
        second: { onsets: [767.73, 1105.02, 1442.29, 2138.21, 2487.42, 2825.71, 3814.44] },
      },
    });
    near(payload.outliers.without.mean, -2.46, 0.005);
    assert.deepEqual([payload.outliers.events, payload.verdict.pass], [[7], null]);
  });
});
