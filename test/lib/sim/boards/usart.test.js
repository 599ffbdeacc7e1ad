const assert = require("node:assert/strict");
const { BaudClock } = require("../../../../dist/lib/sim/boards/baud-clock");
const { Wire } = require("../../../../dist/lib/sim/boards/wire");
const { UsartReceiver } = require("../../../../dist/lib/sim/boards/usart-receiver");
const { UsartTransmitter } = require("../../../../dist/lib/sim/boards/usart-transmitter");

/** 31250 baud at 16 MHz: 512 cycles a bit. */
function midiClock(doubleSpeed = true) {
  const clock = new BaudClock();
  clock.setDoubleSpeed(doubleSpeed);
  clock.setDivisor(doubleSpeed ? 63 : 31, 0);
  return clock;
}

function receiverOn(line, doubleSpeed) {
  const receiver = new UsartReceiver(midiClock(doubleSpeed), {
    isHigh: (cycle) => line.isHigh(cycle / 16_000),
    nextFall: (cycle) => line.nextFallMs(cycle / 16_000) * 16_000,
  });
  receiver.setEnabled(true, 0);
  return receiver;
}

describe("the emulated USART", () => {
  it("takes two bytes at once, starts on the bit clock and leaves no gap", () => {
    const frames = [];
    const transmitter = new UsartTransmitter(midiClock(), (byte, startCycle) => frames.push([byte, startCycle]));
    transmitter.write(1, 100);
    assert.equal(transmitter.bufferEmpty, true);
    transmitter.write(2, 110);
    transmitter.write(3, 120);
    transmitter.advance(5631);
    assert.equal(transmitter.bufferEmpty, false);
    transmitter.advance(10_751);
    assert.deepEqual([transmitter.bufferEmpty, transmitter.complete], [true, false]);
    transmitter.advance(10_752);
    assert.equal(transmitter.complete, true);
    assert.deepEqual(frames.flat(), [1, 512, 2, 5632]);
  });

  it("completes a byte at the last vote on its stop bit", () => {
    for (const [doubleSpeed, cycle] of [
      [true, 1024 + 9 * 512 + 5 * 64],
      [false, 1024 + 9 * 512 + 9 * 32],
    ]) {
      const line = new Wire();
      line.send(0xa5, 31_250, 1000 / 16_000);
      const receiver = receiverOn(line, doubleSpeed);
      receiver.advance(cycle - 1);
      assert.equal(receiver.hasByte, false);
      receiver.advance(cycle);
      assert.equal(receiver.read(), 0xa5);
    }
  });

  it("holds two unread bytes and the latest", () => {
    const line = new Wire();
    for (const byte of [1, 2, 3, 4, 5]) line.send(byte, 31_250, 1);
    const receiver = receiverOn(line, true);
    receiver.advance(1e6);
    assert.deepEqual([receiver.read(), receiver.read(), receiver.read(), receiver.hasByte], [1, 2, 5, false]);
  });

  it("ignores a spike", () => {
    const line = new Wire();
    line.add({ atMs: 1, high: false });
    line.add({ atMs: 1.008, high: true });
    const receiver = receiverOn(line, true);
    receiver.advance(1e6);
    assert.equal(receiver.hasByte, false);
  });
});
