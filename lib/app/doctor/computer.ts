/** What the system says of the settings that bear on timing. It only reads, and opens no device. */
import { accessSync, constants, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { availableParallelism, loadavg } from "node:os";
import { delimiter, join } from "node:path";

export interface Device {
  path: string;
  isAllowed: boolean;
  /** The group whose members may use it, if there is one. */
  group?: string;
}

export interface Computer {
  platform: string;
  cores: number;
  /** How many programs wanted a core, over the last minute. Windows always says 0. */
  load: number;
  /** The value of TUTTI_PRIORITY. */
  wish: string;
  hasChrt: boolean;
  /** The highest real-time priority that this login may ask for. */
  realTimeLimit: number;
  governors: { governor: string; driver: string }[];
  /** How long each USB serial adapter holds its input back. Only FTDI's say. */
  latencyTimers: { name: string; ms: number }[];
  devices: Device[];
  /** A Raspberry Pi's flags, as `vcgencmd get_throttled` gives them. */
  throttled: number;
}

const CPUFREQ = "/sys/devices/system/cpu/cpufreq";
const USB_SERIAL = "/sys/bus/usb-serial/devices";
const THROTTLED = "/sys/devices/platform/soc/soc:firmware/get_throttled";
const GROUP_READ_WRITE = 0o060;

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const mayUse = (path: string): boolean =>
  attempt(() => (accessSync(path, constants.R_OK | constants.W_OK), true)) ?? false;

/** `root` and `isAllowed` are for tests. */
export function readComputer(root = "/", isAllowed = mayUse): Computer {
  const text = (...path: string[]): string => attempt(() => readFileSync(join(root, ...path), "utf8").trim()) ?? "";
  const names = (folder: string, pattern: RegExp): string[] =>
    (attempt(() => readdirSync(join(root, folder))) ?? []).filter((name) => pattern.test(name)).sort();
  const groups = text("/etc/group")
    .split("\n")
    .map((line) => line.split(":"));
  const device = (path: string): Device[] => {
    const stats = attempt(() => statSync(join(root, path)));
    if (!stats) return [];
    const isShared = (stats.mode & GROUP_READ_WRITE) === GROUP_READ_WRITE;
    const group = groups.find(([name, , id]) => isShared && name !== "root" && id === String(stats.gid))?.[0];
    return [{ path, isAllowed: isAllowed(join(root, path)), group }];
  };
  const limit = /Max realtime priority\s+(\w+)/.exec(text("/proc/self/limits"))?.[1] ?? "0";
  return {
    platform: process.platform,
    cores: availableParallelism(),
    load: loadavg()[0] ?? 0,
    wish: process.env.TUTTI_PRIORITY ?? "",
    hasChrt: (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, "chrt"))),
    realTimeLimit: limit === "unlimited" ? 99 : Number(limit),
    governors: names(CPUFREQ, /^policy/)
      .map((name) => ({
        governor: text(CPUFREQ, name, "scaling_governor"),
        driver: text(CPUFREQ, name, "scaling_driver"),
      }))
      .filter(({ governor }) => governor !== ""),
    latencyTimers: names(USB_SERIAL, /^tty\w+$/)
      .map((name) => ({ name, ms: parseInt(text(USB_SERIAL, name, "latency_timer")) }))
      .filter(({ ms }) => ms >= 0),
    devices: [
      ...names("/dev", /^(tty(USB|ACM)\d+|serial\d)$/).map((name) => `/dev/${name}`),
      ...names("/dev/snd", /^(seq|midiC.*|pcmC.*)$/).map((name) => `/dev/snd/${name}`),
    ].flatMap(device),
    throttled: parseInt(text(THROTTLED), 16) || 0,
  };
}
