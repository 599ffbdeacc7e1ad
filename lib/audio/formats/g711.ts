/** The values of A-law and µ-law bytes. With them, such a file is read in place like any other. */
import { wavefile } from "./wavefile";

const tables = new Map<string, Float32Array>();

/** By byte, where full scale is 1. */
export function g711Values(law: "alaw" | "ulaw"): Float32Array {
  const known = tables.get(law);
  if (known) return known;
  const file = wavefile();
  const everyByte = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  file.fromScratch(1, 8000, law === "alaw" ? "8a" : "8m", everyByte);
  if (law === "alaw") file.fromALaw();
  else file.fromMuLaw();
  const values = Float32Array.from(file.getSamples(), (sample) => sample / 2 ** 15);
  tables.set(law, values);
  return values;
}
