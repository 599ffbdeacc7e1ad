/** The addresses that Tutti listens on, and the names that it answers to. */
import { BlockList, isIP, isIPv6 } from "node:net";
import { hostname, networkInterfaces } from "node:os";

export const LOOPBACK = "127.0.0.1";
export const NAMES_VARIABLE = "TUTTI_HOST_NAMES";

const OWN = new BlockList();
OWN.addSubnet("127.0.0.0", 8);
OWN.addAddress("::1", "ipv6");

/** No other name counts, because it could resolve to anything. */
export function isLoopback(host: string): boolean {
  return host === "localhost" || (isIP(host) !== 0 && OWN.check(host, isIPv6(host) ? "ipv6" : "ipv4"));
}

/** `listed` has commas between its names. */
export function hostNames(host: string, listed = ""): string[] {
  const own = isLoopback(host) ? [] : [host, hostname(), `${hostname().replace(/\..*/, "")}.local`];
  return [...own, ...listed.split(",")].map((name) => name.trim().toLowerCase().replace(/:\d+$/, "")).filter(Boolean);
}

/** What to type into a browser to reach `host`, with this computer's own address first. */
export function browserHosts(host: string, interfaces = networkInterfaces): string[] {
  if (host !== "0.0.0.0" && host !== "::") return [isIPv6(host) ? `[${host}]` : host];
  const cards = Object.values(interfaces()).flatMap((addresses) => addresses ?? []);
  return [LOOPBACK, ...cards.filter((card) => !card.internal && card.family === "IPv4").map((card) => card.address)];
}
