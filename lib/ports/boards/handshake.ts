import type { TextLink } from "./text-link";
import { boardErrors } from "./errors";
import type { OpenLink } from "./link";
import { FIRMWARE_VERSION, HELLO, parseGreeting, STOP } from "./protocol";

/** Opening the port resets the board, and bytes sent before the sketch starts can keep it in its bootloader. */
const RESET_MS = 3000;
const HELLO_MS = 1000;
const HELLO_TRIES = 3;

export interface Firmware {
  version: number;
  /** `mega2560`, `due` or `other`. */
  board: string;
}

/** Opens the link, and waits for the firmware to greet. A board that was not reset is stopped and asked. */
export async function handshake(textLink: TextLink, openLink: OpenLink): Promise<Firmware> {
  const { name, watchdog } = textLink;
  let heard = "";
  let outcome: Firmware | undefined;
  let wake = (): void => undefined;

  // The handler comes first, because the greeting may arrive before the opening has finished.
  textLink.hear({
    line(line) {
      const fields = parseGreeting(line)?.fields;
      if (!fields) heard = line;
      else if (fields.get("version") !== String(FIRMWARE_VERSION)) {
        textLink.fail(boardErrors.wrongVersion(name, fields.get("version")));
      } else {
        outcome = { version: FIRMWARE_VERSION, board: fields.get("board") ?? "other" };
        wake();
      }
    },
    ticks: () => (heard ||= "."),
    failed: () => wake(),
  });
  await textLink.open(openLink);

  for (let tries = 0; !outcome && !textLink.failure && tries <= HELLO_TRIES; tries++) {
    await new Promise<void>((resolve) => {
      wake = resolve;
      watchdog.wait(tries === 0 ? RESET_MS : HELLO_MS, resolve);
      if (tries > 0) textLink.say(STOP + HELLO);
    });
  }
  textLink.hear(undefined);
  if (outcome && !textLink.failure) return outcome;

  heard ||= textLink.unfinishedLine;
  const error = textLink.failure ?? (heard ? boardErrors.wrongSketch(name, heard) : boardErrors.neverAnswered(name));
  await textLink.close();
  throw error;
}
