import type { Clock } from "../../base/time/clock";

const MOST_LINES_A_SECOND = 200;

/** Passes on what a script prints, up to a rate that a `print` in an endless loop cannot fill the disk with. */
export function limitedLog(clock: Clock, log: (line: string) => void): (line: string) => void {
  let sinceMs = -Infinity;
  let count = 0;
  return (line) => {
    if (clock.nowMs() - sinceMs >= 1000) [sinceMs, count] = [clock.nowMs(), 0];
    if (++count <= MOST_LINES_A_SECOND) log(line);
    else if (count === MOST_LINES_A_SECOND + 1)
      log(`The script printed over ${MOST_LINES_A_SECOND} lines in a second. The rest of that second's are left out.`);
  };
}
