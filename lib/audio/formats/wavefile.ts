import { createRequire } from "node:module";
import type * as Wavefile from "wavefile";

/** An empty file. The library is loaded at its first use. It holds all that it is given, so give it small pieces. */
export function wavefile(): Wavefile.WaveFile {
  const { WaveFile } = createRequire(__filename)("wavefile") as typeof Wavefile;
  return new WaveFile();
}
