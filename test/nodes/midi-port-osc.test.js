const assert = require("node:assert/strict");
const { readMidi } = require("../../dist/lib/midi/forms");
const { readOscAddress } = require("../../dist/lib/ports/network-address");
const { OscPattern } = require("../../dist/lib/ports/osc-pattern");
const { loadOscCodec } = require("../../dist/lib/ports/osc/packets");
const { wallOffset } = require("../../dist/lib/ports/osc/wall-offset");
const { fc, forAll } = require("../support/property");
const { VirtualClock } = require("../support/virtual-clock");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");
const { WALL_OFFSET_MS } = require("../support/virtual-network");

const NOTE = { type: "noteon", channel: 1, note: 60, velocity: 100 };
/** "/tutti/noteon", ",iii", 1, 60, 100. */
const NOTE_PACKET = "2f74757474692f6e6f74656f6e0000002c69696900000000000000010000003c00000064";

describe("an OSC port", () => {
  const load = virtualFlows();
  let codec, flow;
  before(async () => (codec = await loadOscCodec()));

  async function open(settings) {
    flow = await load([
      ...output("out", "127.0.0.1:9000", { kind: "osc", ...settings }),
      { id: "in", type: "midi-in", port: "out-port", wires: [["seen"]] },
      { id: "seen", type: "helper" },
      ...CATCH,
    ]);
  }
  const play = (payload, inMs) => flow.send("out", { payload, timing: { origin: flow.clock.nowMs() + inMs } });
  const sent = () => flow.network.datagrams.map(({ packet }) => codec.decode(packet)[0]);
  const tagMs = ({ wallMs }) => Math.round(wallMs - WALL_OFFSET_MS - flow.startMs);

  it("sends a note when it is due, and ends it at a stop", async () => {
    await open();
    await play(NOTE, 300);
    await play(NOTE, 900);
    await flow.advance(500);
    const [{ packet, atMs }] = flow.network.datagrams;
    assert.deepEqual([packet.toString("hex"), atMs - flow.startMs], [NOTE_PACKET, 300]);
    flow.services.stop("out");
    await flow.advance(1000);
    assert.deepEqual(
      sent().map(({ address }) => address),
      ["/tutti/noteon", "/tutti/noteoff"],
    );
  });

  it("carries every type there and back", async () => {
    await open();
    const hex =
      "90 3C 64 85 3C 20 A0 3C 01 BF 07 7F C0 05 D0 06 E0 00 00 F0 01 02 F7 F1 03 F2 01 02 F3 04 F6 F8 FA FB FC FF";
    await play(hex, 0);
    await flow.advance(10);
    assert.deepEqual(
      flow.received("seen").map(({ payload }) => payload),
      readMidi({ payload: hex }),
    );
  });

  it("sends early with a time tag, which becomes timing when it comes in", async () => {
    await open({ aheadMs: 50 });
    await play(NOTE, 300);
    await flow.advance(260);
    assert.deepEqual([flow.network.datagrams[0].atMs - flow.startMs, tagMs(sent()[0])], [250, 300]);
    assert.equal(Math.round(flow.received("seen")[0].timing.due - flow.startMs), 300);
  });

  it("tags a stop's ending to follow a note that has already left", async () => {
    await open({ aheadMs: 50 });
    await play(NOTE, 40);
    await play({ ...NOTE, note: 61 }, 200);
    flow.services.stop("out");
    await flow.advance(500);
    assert.deepEqual(
      sent().map((message) => [message.address, tagMs(message)]),
      [
        ["/tutti/noteon", 40],
        ["/tutti/noteoff", 41],
      ],
    );
  });

  it("lets two patterns listen at one address, each for its own messages", async () => {
    const listener = (id) => [
      { id: `${id}-port`, type: "midi-port", kind: "osc", address: "9000", oscPattern: `/${id}/{note}` },
      { id, type: "midi-in", port: `${id}-port`, wires: [[`${id}-seen`]] },
      { id: `${id}-seen`, type: "helper" },
    ];
    flow = await load([...listener("bass"), ...listener("drum")]);
    for (const address of ["/bass/40", "/drum/36"])
      flow.network.sendUdp(9000, codec.encode({ address, values: [1, 90] }));
    await flow.advance(10);
    const notes = ["bass", "drum"].map((id) => flow.received(`${id}-seen`).map(({ payload }) => payload.note));
    assert.deepEqual([notes, flow.errors, flow.warnings], [[[40], [36]], [], []]);
  });

  it("refuses what is not its OSC, with the cause", async () => {
    await open();
    const message = (address, values, wallMs) => codec.encode({ address, values, wallMs });
    const wallMs = WALL_OFFSET_MS + flow.startMs;
    for (const [packet, cause] of [
      [Buffer.from("hello"), /not OSC/],
      [message("/tutti/noteon", [1, 60, 100], wallMs).subarray(0, 50), /cut short/],
      [message("/tutti/noteon", [60, 100]), /takes channel, note, velocity, but came with 2/],
      [message("/tutti/noteon", [0, 60, 100]), /channel of a noteon must be a whole number from 1 to 16/],
      [message("/tutti/noteon", [1, 60, 100], wallMs + 3_600_000), /over a minute ahead/],
    ]) {
      flow.network.sendUdp(9000, packet);
      await flow.advance(5100);
      assert.match(caught(flow).at(-1), cause);
    }
    flow.network.sendUdp(9000, message("/lights", [1]));
    await flow.advance(10);
    assert.match(flow.warnings[0], /"\/lights" was passed over/);
    assert.deepEqual(flow.received("seen"), []);
  });

  it("reads a damaged packet, or throws, and never hangs", () => {
    const whole = Buffer.from(codec.encode({ address: "/tutti/sysex", values: [[1, 2, 3]], wallMs: 1e12 }));
    forAll(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), ([at, byte]) => {
      const packet = Buffer.from(whole).fill(byte, at, at + 1);
      let messages;
      try {
        messages = codec.decode(packet);
      } catch {
        return;
      }
      assert.ok(messages.length === 1 && messages[0].address.startsWith("/"));
    });
  });

  it("keeps time tags right after their seconds wrap in 2036", () => {
    const wallMs = Date.UTC(2040, 0, 1) + 0.25;
    assert.equal(codec.decode(Buffer.from(codec.encode({ address: "/a", values: [], wallMs })))[0].wallMs, wallMs);
  });

  it("finds the wall clock to better than its millisecond, and follows when it is set", () => {
    const clock = new VirtualClock();
    let trueMs = 1000.6;
    const offsetMs = wallOffset(clock, () => Math.floor(clock.nowMs() + trueMs));
    for (trueMs of [1000.6, -5000.2]) {
      for (let reading = 0; reading < 50; reading++, clock.advance(1.37)) offsetMs();
      assert.ok(Math.abs(offsetMs() - trueMs) < 0.05);
    }
  });

  it("puts in the address what its pattern names", () => {
    for (const [text, message, address, values] of [
      ["/robot/{channel}/{type}", NOTE, "/robot/1/noteon", [60, 100]],
      ["/drum.{note}", NOTE, "/drum.60", [1, 100]],
      ["/note", NOTE, "/note", [1, 60, 100]],
    ]) {
      assert.deepEqual(new OscPattern(text).toOsc(message), { address, values });
      assert.deepEqual(new OscPattern(text).toMidi({ address, values }), message);
    }
    const notes = new OscPattern("/note");
    assert.deepEqual(notes.toOsc({ ...NOTE, type: "noteoff" }).values, [1, 60, 0]);
    assert.equal(notes.toOsc({ type: "clock" }), undefined);
    assert.deepEqual(notes.toMidi({ address: "/note", values: [1, 60, 99.7] }), NOTE);
    assert.throws(() => notes.toMidi({ address: "/note", values: [1, 60, 0.8] }), /velocity/);
    for (const bad of ["note", "/a b", "/a/*", "/{pitch}", "/{note}/{note}", "/{note}{channel}", "/é", "/a/"])
      assert.throws(() => new OscPattern(bad), /OSC pattern/);
  });

  it("takes a port number alone for this computer", () => {
    for (const address of ["9000", ":9000", "osc.udp://127.0.0.1:9000/"])
      assert.deepEqual(readOscAddress(address), { host: "127.0.0.1", port: 9000 });
    for (const bad of ["", "localhost", "localhost:70000"]) assert.throws(() => readOscAddress(bad), /OSC address/);
  });
});
