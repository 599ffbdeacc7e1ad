import { dirname, resolve } from "node:path";
import { cannotWrite, makeFolder, readSmallFile, writeWhole } from "../base/files";
import { parse } from "../base/schema";
import { decodeText } from "../base/text";
import { messageOf } from "../base/words";
import { PROFILE_FORMAT, STORED_PROFILE } from "./profile-schema";
import { BUILT_IN_PROFILES, type StringProfile } from "./string-profile";

const PROFILE_LIMIT_BYTES = 2 ** 20;

export function readProfileFile(path: string): StringProfile {
  const json = decodeText(readSmallFile(path, PROFILE_LIMIT_BYTES));
  try {
    return parse(STORED_PROFILE, JSON.parse(json));
  } catch (error) {
    const problem = error instanceof SyntaxError ? `It is not valid JSON: ${error.message}.` : messageOf(error);
    throw new Error(`Cannot use the profile "${path}". ${problem}`, { cause: error });
  }
}

/**
 * Saves in the newest format, whole or not at all. A profile that could not be read again is refused, and one with a
 * calibration loses the `uncalibrated` mark of the profile that it was made from.
 */
export function writeProfileFile(path: string, profile: StringProfile): void {
  try {
    const stored = parse(STORED_PROFILE, {
      ...profile,
      ...PROFILE_FORMAT,
      ...(profile.calibration && { uncalibrated: undefined }),
    });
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
