/** Tells a request that another website caused from one by Tutti's own pages, or by a tool with no browser. */
import type { IncomingHttpHeaders, IncomingMessage } from "node:http";
import { isIP } from "node:net";

const urlOf = (text: string): URL | undefined => (URL.canParse(text) ? new URL(text) : undefined);

/** A website can point its own name at this computer (DNS rebinding), but cannot take an address or `localhost`. */
export function isOwnHost(host: string | undefined, names: string[]): boolean {
  if (host === undefined) return true;
  const name = /^(?:\[([\da-f:.]+)\]|([\w.-]+?)\.?)(?::\d+)?$/.exec(host.toLowerCase());
  const bare = name?.[1] ?? name?.[2];
  return bare !== undefined && (isIP(bare) !== 0 || bare === "localhost" || names.includes(bare));
}

/** Another port of the same computer is another website. */
export function isCrossSite({ host, origin, referer, "sec-fetch-site": site }: IncomingHttpHeaders): boolean {
  const isOther = (source: string): boolean => {
    const url = urlOf(source);
    return !url || url.host !== urlOf(`${url.protocol}//${host ?? ""}`)?.host;
  };
  if (origin !== undefined && isOther(origin)) return true;
  // Browsers send Sec-Fetch-Site only to HTTPS and to loopback.
  if (site !== undefined) return site !== "same-origin" && site !== "none";
  return referer !== undefined && isOther(referer);
}

/** Whether the answer will fill a browser's tab, as when someone follows a link. */
export function isNavigation({ method, headers }: IncomingMessage): boolean {
  const fillsTab = (headers["sec-fetch-dest"] ?? "document") === "document";
  return method === "GET" && fillsTab && headers.upgrade === undefined && /text\/html/.test(headers.accept ?? "");
}

/** Whether the `origin` of one of Node-RED's CORS settings names this website. */
export function isNamed(origin: string, allowed: unknown): boolean {
  return [allowed].flat().some((each) => (each instanceof RegExp ? each.test(origin) : each === origin));
}
