const assert = require("node:assert/strict");
const { AlsaPacer } = require("../../../../dist/lib/ports/transports/alsa-pacer");
const { fc, forAll } = require("../../../support/property");
const { VirtualClock } = require("../../../support/virtual-clock");

const sysexOf = (length) => [0xf0, ...Array.from({ length: length - 2 }, (_, i) => i % 127), 0xf7];
const [NOTE_ON, NOTE_OFF] = [
  [0x90, 43, 100],
  [0x80, 43, 0],
];

/** A pacer before a device whose buffer drains into a cable that is 1% slow. */
function rig() {
  const clock = new VirtualClock();
  const device = { writes: [], fullest: 0, isOpen: true };
  let [held, atMs] = [0, 0];
  const pacer = new AlsaPacer(
    {
      write(bytes) {
        held = Math.max(0, held - (clock.nowMs() - atMs) * 3.125 * 0.99) + bytes.length;
        atMs = clock.nowMs();
        device.fullest = Math.max(device.fullest, held);
        device.writes.push(bytes);
      },
      close: async () => (device.isOpen = false),
    },
    clock,
  );
  return { clock, device, pacer };
}

describe("SysEx on its way to ALSA", () => {
  it("goes at once when it is short, as do any number of notes", () => {
    const [{ device, pacer }, messages] = [rig(), [sysexOf(6), sysexOf(256), ...Array(2000).fill(NOTE_ON), sysexOf(9)]];
    for (const message of messages) pacer.write(message);
    assert.deepEqual([device.writes, pacer.isBusy], [messages, false]);
  });

  it("carries 1 MB in under six minutes, and never fills a device's buffer, even after a stall", () => {
    const [{ clock, device, pacer }, sysex] = [rig(), sysexOf(2 ** 20 + 2)];
    pacer.write(sysex);
    clock.advance(1000);
    clock.stall(5000);
    assert.equal(pacer.isBusy, true);
    clock.advance(350_000);
    assert.ok(Buffer.from(device.writes.flat()).equals(Buffer.from(sysex)));
    assert.ok(device.fullest < 1100, `${device.fullest} bytes`);
    assert.deepEqual([pacer.isBusy, clock.timers], [false, 0]);
  });

  it("keeps any mix in order, and leaves a message unfinished only after exactly 256 bytes", () => {
    const step = fc.tuple(fc.oneof(fc.constant(NOTE_OFF), fc.integer({ min: 2, max: 3000 }).map(sysexOf)), fc.nat(300));
    forAll(fc.array(step, { maxLength: 12 }), (steps) => {
      const { clock, device, pacer } = rig();
      for (const [message, waitMs] of steps) {
        pacer.write(message);
        clock.advance(waitMs);
      }
      clock.advance(15_000);
      assert.deepEqual(
        device.writes.flat(),
        steps.flatMap(([message]) => message),
      );
      for (const bytes of device.writes) {
        assert.ok(bytes.at(-1) === 0xf7 || bytes[0] === 0x80 ? bytes.length <= 256 : bytes.length === 256);
      }
      assert.ok(device.fullest < 1100);
    });
  });

  it("finishes a short dump before it closes", async () => {
    const { clock, device, pacer } = rig();
    pacer.write(sysexOf(3000));
    const closed = pacer.close();
    clock.advance(700);
    await closed;
    assert.deepEqual([device.writes.flat(), device.isOpen, clock.timers], [sysexOf(3000), false, 0]);
  });

  it("ends a long dump a second after it is closed, and then releases notes", async () => {
    const { clock, device, pacer } = rig();
    for (const message of [sysexOf(50_000), sysexOf(9), NOTE_OFF]) pacer.write(message);
    const closed = pacer.close();
    clock.advance(1000);
    await closed;
    assert.deepEqual(
      device.writes.filter(({ length }) => length < 256),
      [[0xf7], NOTE_OFF],
    );
    assert.deepEqual([device.isOpen, clock.timers], [false, 0]);
  });
});
