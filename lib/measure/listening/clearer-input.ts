/** Tells when a pitched instrument was heard only as bleed, as it is when two cables are swapped. */
import type { RecordingReader } from "../../audio/recordings/reader";
import { median, upTo } from "../../base/numbers";
import { powerOf } from "./filters";
import { type Hearing, pitchHz, type Placement } from "./notes";
import { Octaves } from "./octaves";
import { amplitudeOf, partialsOf } from "./partials";

const [TRIED, LENGTH_MS] = [15, 50];

/** How strong a note's partials are on one input, and what share they are of all that it hears. */
function strengthOf(reader: RecordingReader, input: number, { expected, heardMs }: Hearing): [number, number] {
  const { sampleRate } = reader;
  const framesIn = (ms: number): number => Math.round((ms * sampleRate) / 1000);
  const samples = reader.read(input, framesIn(heardMs ?? 0), new Float32Array(framesIn(LENGTH_MS)));
  const octaves = new Octaves({ samples, sampleRate, startMs: 0 });
  const partials = partialsOf(pitchHz(expected.note), octaves.topHz);
  const amplitude = Math.hypot(...partials.map((hz) => amplitudeOf(octaves, hz, 0, LENGTH_MS))) + 1e-12;
  return [amplitude, amplitude / Math.sqrt(powerOf(samples) + 1e-20)];
}

/** Gains differ between inputs, so a louder one counts only if it is another instrument's, and the note is purer there. */
export function clearerInput(
  reader: RecordingReader,
  { input, hearings }: Placement & { hearings: Hearing[] },
  placements: Placement[],
): number | undefined {
  const heard = hearings.filter(({ heardMs }) => heardMs !== null);
  const tried = heard.filter((_, index) => index % Math.ceil(heard.length / TRIED) === 0);
  return upTo(reader.channels).find((other) => {
    if (other === input || !placements.some((placement) => placement.input === other)) return false;
    const ratios = tried.map((hearing) => {
      const [here, there] = [strengthOf(reader, input, hearing), strengthOf(reader, other, hearing)];
      return { louder: there[0] / here[0], purer: there[1] / here[1] };
    });
    return median(ratios.map(({ louder }) => louder)) > 1.4 && median(ratios.map(({ purer }) => purer)) > 1.15;
  });
}
