export class OutOfBits extends Error {}

/** Reads numbers of any width from bytes, most significant bit first. */
export class BitReader {
  /** In bits. */
  position = 0;
  private readonly end: number;

  constructor(readonly bytes: Uint8Array) {
    this.end = 8 * bytes.length;
  }

  unsigned(bits: number): number {
    if (bits > 24) return this.unsigned(bits - 16) * 65_536 + this.unsigned(16);
    const value = bits === 0 ? 0 : this.peek() >>> (32 - bits);
    if ((this.position += bits) > this.end) throw new OutOfBits();
    return value;
  }

  signed(bits: number): number {
    if (bits > 24) return this.signed(bits - 16) * 65_536 + this.unsigned(16);
    return (this.unsigned(bits) << (32 - bits)) >> (32 - bits);
  }

  /** The number of zeros before the next one. */
  unary(): number {
    for (let count = 0; ; count += 24) {
      const zeros = Math.clz32(this.peek());
      if ((this.position += zeros < 24 ? zeros + 1 : 24) > this.end) throw new OutOfBits();
      if (zeros < 24) return count + zeros;
    }
  }

  /** Goes on to the start of a byte, and gives its place. */
  align(): number {
    this.position = (this.position + 7) & ~7;
    return this.position >>> 3;
  }

  /** At least the next 25 bits, at the top of a word. */
  private peek(): number {
    const { bytes, position } = this;
    const at = position >>> 3;
    const word =
      ((bytes[at] ?? 0) << 24) | ((bytes[at + 1] ?? 0) << 16) | ((bytes[at + 2] ?? 0) << 8) | (bytes[at + 3] ?? 0);
    return word << (position & 7);
  }
}
