const assert = require("node:assert/strict");
const { control, off, on, songFile, stuckNotes } = require("../support/midi");
const { CATCH, caught, output, virtualFlows } = require("../support/virtual-flow");

describe("a board on a port", () => {
  const load = virtualFlows();
  const USB = "/dev/ttyUSB0";
  const board = (port = {}, address = USB) => [...output("out", address, { kind: "serial", ...port }), ...CATCH];
  const booted = async (nodes) => {
    const flow = await load(nodes);
    await flow.advance(2000);
    return flow;
  };

  describe("over a deploy", () => {
    it("stays open, and plays at once", async () => {
      const flow = await booted(board());
      await flow.deploy(board({ name: "Renamed", bootMs: 3000 }), "full");
      await flow.send("out", { payload: on(1) });
      assert.deepEqual(flow.bytes(USB), [[0x90, 1, 100]]);
      await flow.advance(60_000);
      assert.deepEqual(flow.portLog, [`open ${USB}`]);
    });

    it("opens again at another rate, and closes before another port opens", async () => {
      const flow = await booted(board());
      await flow.deploy(board({ baud: 115200 }), "full");
      await flow.advance(300);
      assert.equal(flow.statuses.out, "starting");
      await flow.deploy(board({}, "alias"), "full");
      assert.deepEqual(flow.portLog, [`open ${USB}`, `close ${USB}`, `open ${USB}`, `close ${USB}`, "open alias"]);
    });

    it("is let go when flows stop for good", async () => {
      const flow = await booted(board());
      await flow.node("out").close();
      await flow.advance(19_000);
      assert.equal(flow.portLog.length, 1);
      await flow.advance(1000);
      assert.equal(flow.portLog.at(-1), `close ${USB}`);
    });
  });

  describe("that boots", () => {
    for (const [address, bootMs, waitMs] of [
      [USB, "", 2000],
      [USB, "0", 0],
      ["/dev/ttyAMA0", undefined, 0],
      ["/dev/ttyAMA0", 8000, 8000],
    ]) {
      it(`gets its first note after ${waitMs} ms at ${address}`, async () => {
        const flow = await load(board({ bootMs }, address));
        await flow.send("out", { payload: on(1) });
        await flow.advance(10_000);
        assert.deepEqual([flow.wires[address].map(({ atMs }) => atMs - flow.startMs), caught(flow)], [[waitMs], []]);
      });
    }

    describe("under a song that starts at once", () => {
      const song = songFile(
        [0, 1, 2, 3].flatMap((n) => [
          [500 * n, 0x90, 60 + n, 100],
          [500 * n + 100, 0x80, 60 + n, 0],
        ]),
      );
      const player = { id: "player", type: "midi-player", resetSynth: false, wires: [["out"], []] };
      const struck = (flow) => (flow.wires[USB] ?? []).filter(({ bytes }) => bytes[0] === 0x90);
      const started = async (options) => {
        const flow = await load([player, ...board()], options);
        await flow.send("player", { payload: song });
        await flow.advance(1000);
        return flow;
      };

      it("gets every note, in time with the others", async () => {
        const flow = await started({ openingMs: 400 });
        assert.equal(flow.statuses.player, "waiting for a port");
        await flow.deploy([player, ...board({ name: "Renamed" })], "nodes");
        await flow.advance(5000);
        const times = struck(flow).map(({ atMs }) => Math.round(atMs - flow.startMs));
        assert.deepEqual([times, caught(flow)], [[2550, 3050, 3550, 4050], []]);
      });

      for (const payload of ["stop", "pause", "panic"]) {
        it(`gets none after a ${payload} in the boot`, async () => {
          const flow = await started();
          await flow.send("player", { payload });
          await flow.advance(5000);
          assert.deepEqual([struck(flow), flow.statuses.player], [[], "stopped"]);
        });
      }

      it("does not hold up the song if it is missing, or never opens", async () => {
        assert.match((await started({ missing: [USB] })).statuses.player, /^0:0\d \//);
        const flow = await started({ openingMs: 6000 });
        await flow.advance(4500);
        assert.match(flow.statuses.player, /^0:0\d \//);
        await flow.advance(4000);
      });
    });

    it("is waited for after a replug too, and gets no burst of what it missed", async () => {
      const flow = await booted(board());
      await flow.send("out", { payload: on(1) });
      flow.lines[USB].lost(new Error("pulled"));
      await flow.advance(1500);
      await flow.send("out", { payload: on(2) });
      await flow.advance(1499);
      assert.deepEqual([flow.statuses.out, flow.bytes(USB).length], ["starting", 1]);
      await flow.advance(500);
      assert.deepEqual(flow.bytes(USB).slice(1), [[0x80, 1, 0]]);
      assert.match(caught(flow).at(-1), /^1 note so far went stale.*The board was still starting/);
    });

    it("is planned for from home after a real opening, and only then", async () => {
      const robot = (port) => [{ id: "bass", type: "mechbass-dispatch", wires: [["out"]] }, ...board(port)];
      const flow = await booted(robot());
      const leadMs = async () => {
        const [fromMs, before] = [flow.clock.nowMs(), flow.bytes(USB).length];
        await flow.send("bass", { payload: on(55) });
        await flow.advance(1000);
        await flow.send("bass", { payload: off(55) });
        await flow.advance(5000);
        return Math.round(flow.wires[USB][before].atMs - fromMs);
      };
      const [fromHome, inPlace] = [await leadMs(), await leadMs()];
      assert.ok(inPlace - fromHome > 300);
      await flow.deploy(robot(), "full");
      assert.equal(await leadMs(), inPlace);
      flow.lines[USB].lost(new Error("pulled"));
      await flow.advance(4000);
      assert.equal(await leadMs(), fromHome);
      await flow.deploy(robot({ baud: 115200 }), "full");
      await flow.advance(4000);
      assert.equal(await leadMs(), fromHome);
    });

    it("is planned for from home after a replug in a song that has no rest", async () => {
      const flow = await booted([
        { id: "bass", type: "mechbass-dispatch", lookaheadMs: 0, wires: [["out"]] },
        ...board(),
      ]);
      const leadMs = async () => {
        const [fromMs, before] = [flow.clock.nowMs(), flow.bytes(USB).length];
        await flow.send("bass", { payload: on(55) });
        await flow.advance(700);
        await flow.send("bass", { payload: off(55) });
        await flow.advance(800);
        const struck = flow.wires[USB].slice(before).find(({ bytes }) => bytes[0] >> 4 === 9);
        return struck && Math.round(struck.atMs - fromMs);
      };
      await flow.send("bass", { payload: on(28) });
      const [fromHome, inPlace] = [await leadMs(), await leadMs()];
      flow.lines[USB].lost(new Error("pulled"));
      await flow.advance(1200);
      assert.equal(await leadMs(), undefined);
      await flow.advance(400);
      assert.deepEqual([await leadMs(), await leadMs()], [fromHome, inPlace]);
      assert.ok(inPlace - fromHome > 300);
    });

    it("homes only its own string of a robot with a port for each", async () => {
      const [out, port] = output("out", USB, { kind: "serial" });
      const flow = await booted([{ ...out, channels: "2" }, port]);
      const carriages = flow.services.carriagesOf([flow.node("out-port").port.spec.identity, "another"]);
      for (const channel of [1, 2]) carriages.move(channel, 5, {});
      flow.lines[USB].lost(new Error("pulled"));
      await flow.advance(4000);
      assert.deepEqual([...carriages.frets], [[1, 5]]);
    });
  });

  it("has its notes ended, by a stop or a panic, with the velocity that its robot's profile asks for", async () => {
    const flow = await booted([
      { id: "bass", type: "mechbass-dispatch", instrument: "robot", wires: [["out"]] },
      { id: "robot", type: "string-instrument", noteOffVelocity: 90 },
      ...board(),
    ]);
    for (const end of [() => flow.services.stop("bass"), () => flow.services.panic()]) {
      await flow.send("bass", { payload: on(43) });
      await flow.advance(3000);
      end();
      await flow.settle();
      await flow.advance(500);
    }
    const ends = flow.bytes(USB).filter(([status]) => status >> 4 === 8);
    assert.deepEqual(
      [ends, caught(flow)],
      [
        [
          [0x80, 43, 90],
          [0x80, 43, 90],
        ],
        [],
      ],
    );
  });

  describe("in a panic", () => {
    /** The most that waits in the buffer of a sketch that takes a message every 3 ms. */
    function fullestBytes(wire) {
      let [level, lastMs, most] = [0, -Infinity, 0];
      for (const { bytes, atMs } of wire) {
        level = Math.max(0, level - (atMs - lastMs)) + bytes.length;
        [lastMs, most] = [atMs, Math.max(most, level)];
      }
      return most;
    }

    for (const kind of ["serial", "os"]) {
      it(`gets every node's note-offs first, then one sweep, within 64 bytes of buffer (${kind})`, async () => {
        const flow = await booted([...board({ kind }), ...output("other", USB, { kind })]);
        for (let n = 0; n < 40; n++) await flow.send(n % 2 ? "out" : "other", { payload: on(n) });
        await flow.send("out", { payload: "panic" });
        assert.equal(flow.bytes(USB).length, 40 + 16);
        await flow.send("out", { payload: on(99) });
        await flow.advance(230);
        assert.deepEqual(
          flow
            .bytes(USB)
            .slice(40)
            .map(([status]) => status >> 4),
          [...Array(40).fill(8), 11, 11, 11, 9, ...Array(45).fill(11)],
        );
        assert.ok(
          flow
            .bytes(USB)
            .slice(84)
            .every(([status]) => status !== 0xb0),
        );
        assert.ok(fullestBytes(flow.wires[USB].slice(40)) <= 64);
      });
    }

    it("gets all of it though its port is closing, and soon even after a flood", async () => {
      const flow = await booted(board());
      await flow.send("out", { payload: Array.from({ length: 500 }, (_, n) => [0x90 + (n >> 7), n & 127, 1]).flat() });
      await flow.send("out", { payload: "panic" });
      await flow.deploy([], "full");
      assert.equal(flow.portLog.length, 1);
      await flow.advance(500);
      assert.deepEqual([stuckNotes(flow.bytes(USB)), flow.bytes(USB).length], [[], 1048]);
      assert.equal(flow.portLog.at(-1), `close ${USB}`);
    });
  });

  describe("that sends", () => {
    async function listening(port) {
      const flow = await load([
        { id: "in", type: "midi-in", port: "port", types: "noteon,noteoff,controlchange", wires: [["got"]] },
        { id: "port", type: "midi-port", kind: "serial", address: "line", ...port },
        { id: "got", type: "helper" },
      ]);
      const say = async (bytes, thenMs = 0) => {
        flow.lines.line.data(Buffer.from(bytes));
        await flow.settle();
        await flow.advance(thenMs);
      };
      return { flow, say, got: () => flow.received("got").map(({ payload }) => payload) };
    }

    it("has its text shown, and is told the cure if that played", async () => {
      const { flow, say, got } = await listening();
      for (const bytes of [[0x90, 43, 100], "ready\r\n", [45, 100]]) await say(bytes, 100);
      assert.deepEqual(
        [got(), flow.warnings],
        [[on(43), on(45)], ['"line" sent text, not MIDI: "ready". It was dropped.']],
      );
      for (const letter of "homed\r\n") await say(letter, 1);
      assert.match(flow.warnings[1], /"homed".*Untick running status/);
    });

    it("plays no text at all with running status off", async () => {
      const { say, got } = await listening({ runningStatus: false });
      for (const bytes of [[0x90, 43, 100], ..."ready\r\n"]) await say(bytes, 1);
      assert.deepEqual(got(), [on(43)]);
    });

    for (const kind of ["serial", "os"]) {
      it(`has its notes ended when Active Sensing stops, and only then (${kind})`, async () => {
        const { flow, say, got } = await listening({ kind });
        await say([0x90, 43, 100, 0xb0, 64, 127], 5000);
        for (const bytes of [[0xfe], [0xfe], [0xf0, 1], [2], [0xf7]]) await say(bytes, 300);
        assert.equal(got().length, 2);
        await flow.advance(30);
        assert.deepEqual(got().slice(2), [off(43), control(64, 0)]);
        assert.match(flow.warnings.join(), /stopped sending Active Sensing/);
        await say([0x90, 45, 100], 5000);
        assert.deepEqual(got().at(-1), on(45));
      });
    }

    it("need not go on with Active Sensing after a System Reset", async () => {
      const { say, got } = await listening();
      await say([0xfe, 0xff, 0x90, 43, 100], 5000);
      assert.deepEqual(got(), [on(43)]);
    });

    it("is not taken for silent because the computer stalled", async () => {
      const { flow, say, got } = await listening();
      await say([0xfe, 0x90, 43, 100]);
      flow.clock.stall(400);
      await flow.advance(1);
      await say([0xfe], 300);
      assert.deepEqual(got(), [on(43)]);
    });
  });
});
