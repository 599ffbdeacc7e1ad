/** Saved calibrations: a profile file for each, and a list of those that have been applied, oldest first. */
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { datedName, filesIn, firstFree } from "../../base/file-names";
import { cannotWrite, readSmallFile, writeWhole } from "../../base/files";
import { isKeyProfile, isSameKeyboard, type KeyProfile } from "../../profiles/key-profile";
import { readAnyProfileFile, writeProfileFile } from "../../profiles/profile-file";
import { type Calibration, isSameInstrument, type StringProfile } from "../../profiles/string-profile";
import { choice, list, parse, record, text, version } from "../../base/schema";
import { decodeText } from "../../base/text";
import { messageOf, quote } from "../../base/words";

const APPLIED_FILE = "applied.json";
const APPLIED_FORMAT = { format: "tutti-applied-calibrations", version: 1 } as const;
const APPLIED = record("The list", {
  format: choice('"format"', [APPLIED_FORMAT.format]),
  version: version(APPLIED_FORMAT.version),
  applied: list('"applied"', text("A calibration"), { min: 0, max: 100_000 }),
});

export type Profile = StringProfile | KeyProfile;
export type CalibratedProfile<P extends Profile = Profile> = P & { calibration: Calibration };

export interface StoredCalibration<P extends Profile = Profile> {
  /** Its file's name, without ".json". */
  id: string;
  profile: CalibratedProfile<P>;
}

export class CalibrationStore {
  constructor(private readonly folder: string) {}

  pathOf(id: string): string {
    return join(this.folder, `${id}.json`);
  }

  /** Gives its id. Nothing is overwritten, and nothing uses it until it is applied. */
  save(profile: CalibratedProfile): string {
    const { at, simulated } = profile.calibration;
    const name = datedName(new Date(at), `${simulated ? "simulated " : ""}${profile.name}`);
    const path = firstFree(this.folder, name, ".json");
    writeProfileFile(path, profile);
    return basename(path, ".json");
  }

  /** Newest first. Files that are not calibrated profiles are passed over. */
  list(): StoredCalibration[] {
    const all = this.ids().flatMap((id) => {
      try {
        return [this.open(id)];
      } catch {
        return [];
      }
    });
    const timeOf = ({ profile }: StoredCalibration): number => Date.parse(profile.calibration.at);
    return all.sort((a, b) => timeOf(b) - timeOf(a) || b.id.localeCompare(a.id));
  }

  /** Those that have been applied and not undone, the latest first. Deleting one's file undoes it. */
  applied(): StoredCalibration[] {
    const present = new Set(this.ids());
    return this.appliedIds()
      .filter((id) => present.has(id))
      .map((id) => this.open(id))
      .reverse();
  }

  /** Those that some robot uses: each instrument's latest, and its latest real one. */
  inForce(): StoredCalibration[] {
    const applied = this.applied();
    return applied.filter((one) => one === latestFor(applied, one.profile, one.profile.calibration.simulated));
  }

  apply(id: string): void {
    const { distrust } = this.open(id).profile.calibration;
    if (distrust)
      throw new Error(`${quote(id)} cannot be applied, because its recording cannot be trusted. ${distrust}`);
    this.writeApplied([...this.appliedIds().filter((other) => other !== id), id]);
  }

  /** What was applied before it comes back into force. */
  undo(id: string): void {
    const ids = this.appliedIds();
    if (!ids.includes(id)) throw new Error(`The calibration ${quote(id)} is not applied, so there is nothing to undo.`);
    this.writeApplied(ids.filter((other) => other !== id));
  }

  private ids(): string[] {
    return filesIn(this.folder, /\.json$/)
      .filter((name) => name !== APPLIED_FILE)
      .map((name) => basename(name, ".json"));
  }

  private open(id: string): StoredCalibration {
    // An id may come from a browser, so it is looked up before it is taken as a path.
    if (!this.ids().includes(id)) throw new Error(`There is no calibration called ${quote(id)}.`);
    const { calibration, ...profile } = readAnyProfileFile(this.pathOf(id));
    if (!calibration) throw new Error(`The profile ${quote(id)} has not been calibrated.`);
    return { id, profile: { ...profile, calibration } };
  }

  private appliedIds(): string[] {
    const path = join(this.folder, APPLIED_FILE);
    if (!existsSync(path)) return [];
    try {
      return parse(APPLIED, JSON.parse(decodeText(readSmallFile(path, 2 ** 24)))).applied;
    } catch (error) {
      throw new Error(`Cannot use "${path}". ${messageOf(error)} Delete it, and apply your calibrations again.`, {
        cause: error,
      });
    }
  }

  private writeApplied(applied: string[]): void {
    try {
      writeWhole(join(this.folder, APPLIED_FILE), [JSON.stringify({ ...APPLIED_FORMAT, applied }, null, 2), "\n"]);
    } catch (error) {
      throw cannotWrite(`Cannot save in "${this.folder}"`, error);
    }
  }
}

function isSame(one: Profile, other: Profile): boolean {
  if (isKeyProfile(one)) return isKeyProfile(other) && isSameKeyboard(one, other);
  return !isKeyProfile(other) && isSameInstrument(one, other);
}

/** The latest of `applied` that suits an instrument. A simulated calibration suits only a simulated robot. */
export function latestFor<P extends Profile>(
  applied: StoredCalibration[],
  instrument: P,
  isSimulated: boolean,
): StoredCalibration<P> | undefined {
  return applied.find(
    (one): one is StoredCalibration<P> =>
      isSame(one.profile, instrument) && (isSimulated || !one.profile.calibration.simulated),
  );
}

/** An instrument as it is described now, with a calibration's move times. */
export function withMoveTimes(
  instrument: StringProfile,
  { pan, plucks, corrections, calibration }: StringProfile,
): StringProfile {
  return { ...instrument, pan, plucks, corrections, calibration, uncalibrated: undefined };
}

/** An instrument as it is described now, with what a calibration measured. The coils' limits stay its builder's. */
function withKeyTimes(instrument: KeyProfile, { keys, latency, softest, gapMs, calibration }: KeyProfile): KeyProfile {
  const measured = keys.map((key, index) => (instrument.keys[index]?.dead ? { ...key, dead: true } : key));
  return { ...instrument, keys: measured, latency, softest, gapMs, calibration, uncalibrated: undefined };
}

export function withCalibration<P extends Profile>(instrument: P, measured: P): P {
  const [given, from]: Profile[] = [instrument, measured];
  return (
    isKeyProfile(instrument)
      ? withKeyTimes(given as KeyProfile, from as KeyProfile)
      : withMoveTimes(given as StringProfile, from as StringProfile)
  ) as P;
}
