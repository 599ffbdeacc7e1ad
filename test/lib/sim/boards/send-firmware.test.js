const assert = require("node:assert/strict");
const { decodeUart } = require("../../../../dist/lib/midi/uart");
const { assertWithin, poweredBench } = require("../../../support/bench");

/** How far each trigger is from a grid through the first. */
const gridErrorsMs = (pulses, stepMs) => pulses.map(({ onMs }, index) => onMs - pulses[0].onMs - index * stepMs);

describe("the firmware as the send board", () => {
  let rig;
  beforeEach(() => (rig = poweredBench()));

  it("gives its name and version at reset, and when asked", () => {
    assert.equal(rig.greeting, "tutti-bench version=1 board=mega2560\n");
    assert.equal(rig.ask("send", "half a li#hello\r\n"), rig.greeting);
  });

  it("alternates note-ons and note-offs on the grid, with a trigger and a tick for each", () => {
    const take = rig.take("send count=200 interval=1000 channel=10 note=38 velocity=77");
    assert.deepEqual(take.bytes, Array(100).fill([0x99, 38, 77, 0x89, 38, 0]).flat());
    assert.deepEqual(take.sendCounts, { ticks: 200, triggers: 200, messages: 200, late: 0, stopped: 0 });
    for (const errorMs of gridErrorsMs(take.sendPulses, 1)) assertWithin(errorMs, -0.012, 0.012);
  });

  it("brackets the three writes, which end long before the bytes have left", () => {
    const { sendPulses, sent } = rig.take("send count=20");
    sendPulses.forEach(({ onMs, offMs }, index) => {
      assertWithin(offMs - onMs, 0.015, 0.045);
      assertWithin(sent[index * 3 + 2].atMs - onMs, 0.96, 1.01);
    });
  });

  it("changes program, waits, and then triggers on note-ons only", () => {
    const take = rig.take("send triggers=note-ons count=3 interval=3607000 length=20000 program=11 settle=300000");
    assert.deepEqual(take.bytes, [0xc0, 11, ...Array(3).fill([0x90, 60, 100, 0x80, 60, 0]).flat()]);
    assert.equal(take.sendPulses.length, 3);
    for (const errorMs of gridErrorsMs(take.sendPulses, 3607)) assertWithin(errorMs, -0.012, 0.012);
    assertWithin(take.sendPulses[0].onMs - take.sent[1].atMs, 300, 303);
    assertWithin(take.sent[5].atMs - take.sent[2].atMs, 19.95, 20.05);
  });

  for (const output of ["uart", "software-serial", "bit-bang"]) {
    it(`puts every byte value on the pin by ${output}`, () => {
      for (let first = 0; first < 256; first += 32) {
        const bytes = Array.from({ length: 32 }, (_, index) => first + index);
        const take = rig.take(`bytes output=${output} hex=${Buffer.from(bytes).toString("hex")}`);
        assert.deepEqual(take.bytes, bytes);
        assert.equal(take.sendPulses.length, 1);
      }
    });

    it(`keeps within MIDI's 1% of each baud rate by ${output}, and the read board understands it`, () => {
      for (const baud of [9600, 15_625, 31_250, 46_875, 62_500]) {
        const { midiOut } = rig.take(`bytes output=${output} baud=${baud} hex=55`);
        assertWithin((((midiOut[8].atMs - midiOut[0].atMs) / 8) * baud) / 1000, 0.99, 1.01);
        const take = rig.take(`send output=${output} baud=${baud} count=10`, `baud=${baud}`);
        const { messages, faults } = decodeUart(take.midiOut, baud);
        assert.deepEqual([messages.length, faults, take.readCounts.noteOns], [10, [], 5]);
      }
    });
  }

  it("goes from one way of sending to another with no stray edge", () => {
    for (const output of ["bit-bang", "uart", "software-serial", "uart", "bit-bang"]) {
      const { messages, faults } = decodeUart(rig.take(`bytes output=${output} hex=903C7F`).midiOut);
      assert.deepEqual([messages.map(({ bytes }) => bytes), faults], [[[0x90, 0x3c, 0x7f]], []]);
    }
  });

  it("reports messages that it could not send on time", () => {
    assert.ok(rig.take("send output=bit-bang count=100 interval=992").sendCounts.late > 0);
  });

  it("keeps its time under a flood on USB", () => {
    const { sendPulses } = rig.take(() => {
      rig.write("send", "send count=100\n");
      rig.bench.advance(6);
      rig.write("send", "hello\n".repeat(900));
    });
    assert.equal(sendPulses.length, 100);
    for (const errorMs of gridErrorsMs(sendPulses, 5)) assertWithin(errorMs, -0.012, 0.012);
    // The timer's interrupt stretches one trigger in 40. USB's would stretch one in three.
    const widthsMs = sendPulses.map(({ onMs, offMs }) => offMs - onMs);
    assertWithin(widthsMs.filter((ms) => ms > Math.min(...widthsMs) + 0.002).length, 0, 5);
  });

  it("stops in mid-note, releases the note, and can run again", () => {
    const take = rig.take(() => {
      rig.write("send", "send triggers=note-ons count=100 interval=9000000 length=8000000\n");
      rig.bench.advance(100);
      rig.write("send", "#");
    });
    assert.deepEqual(take.bytes, [0x90, 60, 100, 0x80, 60, 0]);
    assert.deepEqual(take.sendCounts, { ticks: 1, triggers: 1, messages: 2, late: 0, stopped: 1 });
    assert.ok(take.durationMs < 250);
    assert.equal(rig.take("send count=4").sendCounts.stopped, 0);
  });

  it("hears a stop that follows the command at once, or comes when it has no time to spare", () => {
    assert.match(rig.ask("send", "send count=1000\n#"), /done triggers=0 .* stopped=1/);
    rig.write("send", "send output=bit-bang count=100000 interval=992\n");
    rig.bench.advance(50);
    assert.match(rig.ask("send", "#"), /done triggers=\d\d .* stopped=1/);
  });

  it("refuses what is wrong, names it, and sends nothing", () => {
    const refusals = {
      dance: "command",
      "send baud=300": "baud",
      "send note=128": "note",
      "send note=-1": "note",
      "send note=": "note",
      "send count=4294967298": "count",
      "send count=3": "count",
      "send output=smoke": "output",
      "send colour=red": "unknown-setting",
      "send baud=15625 interval=1000": "too-fast",
      "send triggers=note-ons interval=20500 length=20000": "too-fast",
      bytes: "hex",
      "bytes hex=903": "hex",
      [`bytes hex=${"00".repeat(33)}`]: "hex",
      "listen method=guess": "method",
      ["x".repeat(500)]: "too-long",
    };
    rig.bench.beginTake();
    for (const [line, reason] of Object.entries(refusals)) {
      assert.equal(rig.ask("send", `${line}\n`), `refused reason=${reason}\n`, line);
    }
    assert.deepEqual(rig.bench.endTake().midiOut, []);
  });
});
