/** What is worth changing on a computer, and how. */
import { FIFO_PRIORITY } from "../../ports/io/priority";
import type { Computer } from "./computer";
import type { Lateness } from "./probe";

export interface Finding {
  topic: string;
  isFine: boolean;
  found: string;
  /** Sentences, and commands, which begin with "$ ". */
  advice: string[];
}

/** One message takes a MIDI cable about this long. */
const TIGHT_MS = 1;
/** A listener can hear a gap from about here (Hayward, section I.A). */
const AUDIBLE_MS = 10;
/** Now, and since the boot (Raspberry Pi's documentation of get_throttled). */
const [UNDER_VOLTAGE, SLOWED] = [0x10001, 0xe000e];
/** These set the speed themselves, and call doing so "powersave". */
const SELF_GOVERNING = ["intel_pstate", "amd-pstate-epp"];
const LOG_IN_AGAIN = "Then log out and in again.";

const finding = (topic: string, found: string, ...advice: string[]): Finding => ({
  topic,
  isFine: advice.length === 0,
  found,
  advice,
});

function timing({ count, medianMs, p95Ms, p99Ms, worstMs }: Lateness, { load, cores }: Computer): Finding {
  const [median, p95, p99, worst] = [medianMs, p95Ms, p99Ms, worstMs].map((ms) => ms.toFixed(2));
  const found = `Of ${count} timers, half were within ${median} ms, 95% within ${p95}, 99% within ${p99}, and all within ${worst}.`;
  if (p99Ms <= TIGHT_MS && worstMs < AUDIBLE_MS) return finding("Timing", found);
  const effect =
    worstMs < AUDIBLE_MS ? "Nobody will hear that, but it blurs a measurement." : "Some notes will be audibly late.";
  const cure =
    load > cores
      ? `About ${Math.round(load)} programs want a core, and the computer has ${cores}. Close those that you do not need.`
      : "Make any changes below, and run this again. A virtual machine, or a laptop on its battery, may be the cause.";
  return finding("Timing", found, effect, cure);
}

function realTimeAdvice({ wish, hasChrt, realTimeLimit }: Computer): string[] {
  if (wish === "normal" || wish === "high") return [`TUTTI_PRIORITY is set to "${wish}". Unset it.`];
  if (!hasChrt) return ["Install chrt, with which Tutti asks for it. On Debian:", "$ sudo apt install util-linux"];
  if (realTimeLimit >= FIFO_PRIORITY)
    return ["Your login may have it, but the system refused. In Docker, add --cap-add SYS_NICE."];
  return [
    "Allow your login real-time priority, which keeps notes on time beside busy programs:",
    `$ echo "$USER - rtprio ${FIFO_PRIORITY}" | sudo tee /etc/security/limits.d/tutti.conf`,
    LOG_IN_AGAIN,
    `A systemd service needs LimitRTPRIO=${FIFO_PRIORITY} instead, which Tutti's own has. Docker needs --cap-add SYS_NICE.`,
  ];
}

function priority({ priority: granted }: Lateness, computer: Computer): Finding {
  if (granted === "realtime") return finding("Priority", "Real-time.");
  const found = granted === "high" ? "High, but not real-time." : "Normal, so other programs can hold notes up.";
  if (computer.platform === "linux") return finding("Priority", found, ...realTimeAdvice(computer));
  if (granted === "high") return finding("Priority", "High, the best that Tutti can have on this system.");
  const cure = computer.wish === "normal" ? "Unset TUTTI_PRIORITY." : "Close other programs during a show.";
  return finding("Priority", found, cure);
}

function governor({ governors }: Computer): Finding {
  const topic = "CPU governor";
  if (governors.length === 0) return finding(topic, "This system has none to set.");
  const slow = governors.find((one) => one.governor !== "performance");
  if (!slow) return finding(topic, "It is performance.");
  const isPinned = slow.governor === "powersave" && !SELF_GOVERNING.includes(slow.driver);
  return finding(
    topic,
    `It is ${slow.governor}, which ${isPinned ? "keeps the processor at its slowest" : "slows the processor between notes"}.`,
    "Keep it at full speed, until the next boot. It will run warmer:",
    "$ echo performance | sudo tee /sys/devices/system/cpu/cpufreq/policy*/scaling_governor",
  );
}

function latencyTimer({ latencyTimers }: Computer): Finding {
  const topic = "Serial latency timer";
  if (latencyTimers.length === 0) return finding(topic, "No adapter that has one (FTDI) is plugged in.");
  const slow = latencyTimers.filter(({ ms }) => ms > 1);
  if (slow.length === 0) return finding(topic, "No adapter holds its input for over 1 ms.");
  return finding(
    topic,
    slow.map(({ name, ms }) => `${name} holds its input for up to ${ms} ms.`).join(" "),
    "Tutti asks for 1 ms as it opens a port. If you see this while Tutti has the port open, set it yourself:",
    ...slow.map(({ name }) => `$ echo 1 | sudo tee /sys/bus/usb-serial/devices/${name}/latency_timer`),
  );
}

function permissions({ devices }: Computer): Finding {
  const topic = "Permissions";
  if (devices.length === 0)
    return finding(topic, "No serial, MIDI or sound device was found. Plug yours in to check it.");
  const refused = devices.filter(({ isAllowed }) => !isAllowed);
  if (refused.length === 0) return finding(topic, "You may use every serial, MIDI and sound device.");
  const groups = [...new Set(refused.flatMap(({ group }) => group ?? []))].join(",");
  const ungrouped = refused.flatMap(({ path, group }) => (group ? [] : path)).join(" ");
  return finding(
    topic,
    `You may not use ${refused.map(({ path }) => path).join(", ")}.`,
    ...(groups ? ["Join the groups that may:", `$ sudo usermod -aG ${groups} "$USER"`, LOG_IN_AGAIN] : []),
    ...(ungrouped
      ? ["Take those that no group may use, until they are unplugged:", `$ sudo chown "$USER" ${ungrouped}`]
      : []),
  );
}

function power({ throttled }: Computer): Finding[] {
  if (throttled & UNDER_VOLTAGE)
    return [
      finding(
        "Power",
        "The supply's voltage has been too low.",
        "Use a stronger supply, and give solenoids their own.",
      ),
    ];
  return throttled & SLOWED ? [finding("Power", "Heat has slowed the processor.", "Fit a heat sink or a fan.")] : [];
}

/** What Tutti cannot read on other systems. */
const BY_HAND: Record<string, string[] | undefined> = {
  win32: [
    "In Power Options, choose High performance, and turn off USB selective suspend.",
    "For an FTDI adapter, set Latency Timer to 1 in Device Manager, under the port's Port Settings, Advanced.",
  ],
  darwin: ["Keep the Mac on mains power, and turn off Low Power Mode and sleep."],
};

export function findingsOf(lateness: Lateness, computer: Computer): Finding[] {
  const common = [timing(lateness, computer), priority(lateness, computer)];
  if (computer.platform === "linux")
    return [...common, governor(computer), latencyTimer(computer), permissions(computer), ...power(computer)];
  const byHand = BY_HAND[computer.platform];
  return byHand ? [...common, finding("Power and ports", "Tutti cannot read these settings here.", ...byHand)] : common;
}
