/** Reads the files of a zip archive one at a time, by its central directory (PKWARE's APPNOTE, section 4.3). */
import { gunzipSync } from "node:zlib";

export interface ZipEntry {
  size: number;
  read: () => Buffer;
}

const [END_SIGNATURE, ENTRY_SIGNATURE] = [Buffer.from("PK\u0005\u0006"), 0x02014b50];
const STORED = 0;
const GZIP_HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);

export const isZip = (bytes: Uint8Array): boolean => Buffer.from(bytes.subarray(0, 4)).toString() === "PK\u0003\u0004";

function undamaged<T>(work: () => T | undefined): T {
  let result: T | undefined;
  try {
    result = work();
  } catch {
    // An offset past the end, or data that does not inflate.
  }
  if (result === undefined) throw new Error("The archive is damaged or cut short. Save or copy it again.");
  return result;
}

function entryAt(zip: Buffer, at: number): ZipEntry {
  const [method, packed, size] = [zip.readUInt16LE(at + 10), zip.readUInt32LE(at + 20), zip.readUInt32LE(at + 24)];
  const header = zip.readUInt32LE(at + 42);
  const read = (): Buffer | undefined => {
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    const data = zip.subarray(start, start + packed);
    if (method === STORED) return data.length === size ? data : undefined;
    // In a gzip wrapper, zlib checks the entry's checksum and length.
    const wrapped = Buffer.concat([GZIP_HEADER, data, zip.subarray(at + 16, at + 20), zip.subarray(at + 24, at + 28)]);
    return gunzipSync(wrapped, { maxOutputLength: size + 1 });
  };
  return { size, read: () => undamaged(read) };
}

export function entriesOf(bytes: Uint8Array): Map<string, ZipEntry> {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return undamaged(() => {
    const end = zip.lastIndexOf(END_SIGNATURE);
    if (end < 0) return undefined;
    const entries = new Map<string, ZipEntry>();
    let at = zip.readUInt32LE(end + 16);
    while (zip.readUInt32LE(at) === ENTRY_SIGNATURE) {
      const nameEnd = at + 46 + zip.readUInt16LE(at + 28);
      entries.set(zip.toString("utf8", at + 46, nameEnd), entryAt(zip, at));
      at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
    }
    return entries.size >= zip.readUInt16LE(end + 10) ? entries : undefined;
  });
}
