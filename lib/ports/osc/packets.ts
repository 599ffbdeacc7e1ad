import type { OscMessage } from "../osc-pattern";

/** `wallMs` is a bundle's time tag, in ms since 1970. It is absent for "at once". */
export interface Tagged extends OscMessage {
  wallMs?: number;
}

export interface OscCodec {
  /** With `wallMs`, the message goes in a bundle. */
  encode(message: Tagged): Uint8Array;
  /** Throws if any part of the packet is damaged. */
  decode(packet: Buffer): Tagged[];
}

const BUNDLE = Buffer.from("#bundle\0");
const BUNDLE_HEAD_BYTES = 16;
const DEEPEST_BUNDLE = 8;
/** A time tag counts seconds from 1900, in 32 bits and 32 of fraction (OSC 1.0). The seconds wrap in 2036. */
const SECONDS_TO_1970 = 2_208_988_800;
const WRAP = 2 ** 32;

function toTag(wallMs: number): [number, number] {
  const seconds = Math.floor(wallMs / 1000);
  return [(seconds + SECONDS_TO_1970) % WRAP, Math.floor(((wallMs - seconds * 1000) / 1000) * WRAP)];
}

function tagOf(bundle: Buffer): number | undefined {
  const [seconds, fraction] = [bundle.readUInt32BE(8), bundle.readUInt32BE(12)];
  if (seconds === 0 && fraction <= 1) return undefined;
  return (((seconds - SECONDS_TO_1970 + WRAP) % WRAP) + fraction / WRAP) * 1000;
}

/** osc-min passes over a damaged part of a bundle in silence, so bundles are taken apart here. */
function* partsOf(packet: Buffer, wallMs?: number, depth = 0): Generator<[part: Buffer, wallMs: number | undefined]> {
  if (!packet.subarray(0, BUNDLE.length).equals(BUNDLE)) {
    yield [packet, wallMs];
    return;
  }
  if (depth >= DEEPEST_BUNDLE) throw new Error(`its bundles are over ${DEEPEST_BUNDLE} deep`);
  if (packet.length < BUNDLE_HEAD_BYTES) throw new Error("a bundle is cut short");
  for (let at = BUNDLE_HEAD_BYTES; at < packet.length;) {
    const end = at + 4 > packet.length ? Infinity : at + 4 + packet.readUInt32BE(at);
    if (end > packet.length) throw new Error("a bundle is cut short");
    yield* partsOf(packet.subarray(at + 4, end), tagOf(packet) ?? wallMs, depth + 1);
    at = end;
  }
}

const bytesOf = (view: DataView): Uint8Array => new Uint8Array(view.buffer, view.byteOffset, view.byteLength);

function plain(value: unknown): unknown {
  if (value instanceof DataView) return bytesOf(value);
  return typeof value === "bigint" ? Number(value) : value;
}

export async function loadOscCodec(): Promise<OscCodec> {
  const { fromBuffer, toBuffer } = await import("osc-min");
  return {
    encode({ address, values, wallMs }) {
      const args = values.map((value) =>
        Array.isArray(value)
          ? { type: "blob" as const, value: Uint8Array.from(value as number[]) }
          : { type: "integer" as const, value: Number(value) },
      );
      const message = { address, args };
      return bytesOf(toBuffer(wallMs === undefined ? message : { timetag: toTag(wallMs), elements: [message] }));
    },
    decode: (packet) =>
      [...partsOf(packet)].flatMap(([part, wallMs]) => {
        const message = fromBuffer(part);
        if (message.oscType !== "message") return [];
        return { address: message.address, values: message.args.map(({ value }) => plain(value)), wallMs };
      }),
  };
}
