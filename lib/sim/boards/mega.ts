import { USB_BAUD } from "../../ports/boards/link";
import { type Edge, FRAME_BITS, toEdges } from "../../midi/uart";
import { Core, CYCLES_PER_MS } from "./core";
import { Wire } from "./wire";
import { Timer0 } from "./timer0";
import { Usart, USART0, USART3 } from "./usart";
import type { RxPin } from "./usart-receiver";

/** A port's PORT register, which its DDR register precedes, and the pin's bit in both. */
type Pin = readonly [port: number, mask: number];

const PIN_9: Pin = [0x102, 1 << 6];
const PIN_13: Pin = [0x25, 1 << 7];
const PIN_14: Pin = [0x105, 1 << 1];

/** All times are the bench's. */
export interface MegaWiring {
  /** What drives pin 15. Any of the lines can pull it low. */
  midiIn: readonly Wire[];
  midiOut(edge: Edge): void;
  trigger(edge: Edge): void;
  usb(byte: number, endMs: number): void;
}

/** An Arduino Mega 2560 at exactly 16 MHz, with no bootloader. It has the pins and peripherals that the sketch uses. */
export class Mega {
  private readonly core: Core;
  private readonly usbIn = new Wire();

  constructor(
    flash: Uint16Array,
    private readonly bootMs: number,
    wiring: MegaWiring,
    stepwise = false,
  ) {
    this.core = new Core(flash, stepwise);
    const usb = new Usart(this.core, USART0, this.rxPin([this.usbIn]), (byte, startCycle, bitCycles) =>
      wiring.usb(byte, this.toMs(startCycle + FRAME_BITS * bitCycles)),
    );
    const midi = new Usart(this.core, USART3, this.rxPin(wiring.midiIn), (byte, startCycle, bitCycles) => {
      const baud = (CYCLES_PER_MS * 1000) / bitCycles;
      for (const edge of toEdges([byte], baud, this.toMs(startCycle))) wiring.midiOut(edge);
    });
    this.core.attach(new Timer0(this.core), usb, midi);

    this.watch(PIN_9, false, (edge) => wiring.trigger(edge));
    // An undriven MIDI out carries no current, which a receiver reads as high.
    this.watch(PIN_14, true, (edge) => {
      if (!midi.ownsTxPin) wiring.midiOut(edge);
    });
  }

  get ledOn(): boolean {
    return this.level(PIN_13, false);
  }

  /** When the last byte from the computer will have arrived. */
  get usbBusyUntilMs(): number {
    return this.usbIn.busyUntilMs;
  }

  writeUsb(bytes: Iterable<number>): void {
    const nowMs = this.toMs(this.core.cpu.cycles);
    // A byte at the slowest rate takes about 1 ms, and the receiver looks no further back.
    this.usbIn.forget(nowMs - 2);
    for (const byte of bytes) this.usbIn.send(byte, USB_BAUD, nowMs);
  }

  runUntil(endMs: number): void {
    this.core.runUntil(Math.round(this.toCycle(endMs)));
  }

  private toMs(cycle: number): number {
    return this.bootMs + cycle / CYCLES_PER_MS;
  }

  private toCycle(atMs: number): number {
    return (atMs - this.bootMs) * CYCLES_PER_MS;
  }

  private rxPin(lines: readonly Wire[]): RxPin {
    return {
      isHigh: (cycle) => {
        const atMs = this.toMs(cycle);
        return lines.every((line) => line.isHigh(atMs));
      },
      nextFall: (afterCycle) => {
        let fallMs = Infinity;
        for (const line of lines) fallMs = Math.min(fallMs, line.nextFallMs(this.toMs(afterCycle)));
        return Math.round(this.toCycle(fallMs));
      },
    };
  }

  private level([port, mask]: Pin, undriven: boolean): boolean {
    return this.core.register(port - 1) & mask ? (this.core.register(port) & mask) !== 0 : undriven;
  }

  private watch(pin: Pin, undriven: boolean, changed: (edge: Edge) => void): void {
    let high = undriven;
    const look = (): void => {
      if (high === this.level(pin, undriven)) return;
      high = !high;
      changed({ atMs: this.toMs(this.core.cpu.cycles), high });
    };
    for (const address of [pin[0] - 1, pin[0]]) this.core.onWrite(address, look);
  }
}
