import { dirname, resolve } from "node:path";
import { cannotWrite, makeFolder, readSmallFile, writeWhole } from "../base/files";
import { parse } from "../base/schema";
import { decodeText } from "../base/text";
import { isRecord, messageOf } from "../base/words";
import { isKeyProfile, type KeyProfile } from "./key-profile";
import { KEY_PROFILE_FORMAT, STORED_KEY_PROFILE } from "./key-profile-schema";
import { BUILT_IN_KEY_PROFILES } from "./shipped-key-profiles";
import { PROFILE_FORMAT, STORED_PROFILE } from "./profile-schema";
import { BUILT_IN_PROFILES, type StringProfile } from "./string-profile";

const PROFILE_LIMIT_BYTES = 2 ** 20;

/** Tells the two kinds apart by `format`, or by their fields if there is none. */
export function parseProfile(value: unknown): StringProfile | KeyProfile {
  const isKeyed =
    isRecord(value) && (value.format ? value.format === KEY_PROFILE_FORMAT.format : !("strings" in value));
  return isKeyed ? parse(STORED_KEY_PROFILE, value) : parse(STORED_PROFILE, value);
}

export const readAnyProfileFile = (path: string): StringProfile | KeyProfile => readWith(path, parseProfile);

export function readProfileFile(path: string): StringProfile {
  return readWith(path, (value) => {
    if (isRecord(value) && "keys" in value && !("strings" in value))
      throw new Error("It is for a keyed instrument, which a key dispatch node plays.");
    return parse(STORED_PROFILE, value);
  });
}

export function readKeyProfileFile(path: string): KeyProfile {
  return readWith(path, (value) => {
    if (isRecord(value) && "strings" in value && !("keys" in value))
      throw new Error("It is for a string robot, which a mechbass dispatch node plays.");
    return parse(STORED_KEY_PROFILE, value);
  });
}

function readWith<Profile>(path: string, read: (value: unknown) => Profile): Profile {
  const json = decodeText(readSmallFile(path, PROFILE_LIMIT_BYTES));
  try {
    return read(JSON.parse(json));
  } catch (error) {
    const problem = error instanceof SyntaxError ? `It is not valid JSON: ${error.message}.` : messageOf(error);
    throw new Error(`Cannot use the profile "${path}". ${problem}`, { cause: error });
  }
}

/**
 * Saves in the newest format, whole or not at all. A profile that could not be read again is refused, and one with a
 * calibration loses the `uncalibrated` mark of the profile that it was made from.
 */
export function writeProfileFile(path: string, profile: StringProfile | KeyProfile): void {
  try {
    const format = isKeyProfile(profile) ? KEY_PROFILE_FORMAT : PROFILE_FORMAT;
    const marked = { ...profile, ...format, ...(profile.calibration && { uncalibrated: undefined }) };
    const stored = { ...format, ...parseProfile(marked) };
    makeFolder(dirname(path));
    writeWhole(path, [JSON.stringify(stored, null, 2), "\n"]);
  } catch (error) {
    throw cannotWrite(`Cannot save the profile "${path}"`, error);
  }
}

/** The built-in profile of this name, or else the file at this path from `folder`. */
export function openProfile(name: string, folder: string): StringProfile {
  return BUILT_IN_PROFILES.get(name.toLowerCase()) ?? readProfileFile(resolve(folder, name));
}

export function openKeyProfile(name: string, folder: string): KeyProfile {
  return BUILT_IN_KEY_PROFILES.get(name.toLowerCase()) ?? readKeyProfileFile(resolve(folder, name));
}

export function openAnyProfile(name: string, folder: string): StringProfile | KeyProfile {
  const builtIn = BUILT_IN_PROFILES.get(name.toLowerCase()) ?? BUILT_IN_KEY_PROFILES.get(name.toLowerCase());
  return builtIn ?? readAnyProfileFile(resolve(folder, name));
}
