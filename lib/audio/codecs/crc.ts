/** Gives a checksum of `bits` bits, most significant first and from zero, as FLAC and Ogg have them. */
export function crcOf(bits: number, polynomial: number): (bytes: Uint8Array) => number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ (crc < 0 ? polynomial << (32 - bits) : 0);
    return crc;
  });
  return (bytes) => {
    let crc = 0;
    for (let i = 0; i < bytes.length; i++) crc = (crc << 8) ^ (table[(crc >>> 24) ^ (bytes[i] ?? 0)] ?? 0);
    return crc >>> (32 - bits);
  };
}
