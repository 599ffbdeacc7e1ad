/** Where things are, and whom the owner has let in, once Node-RED has read its settings. */
import type { IncomingMessage } from "node:http";

export const LOGIN_PATH = "/tutti/login";

export interface Site {
  /** Such as "/". It is absent if the settings turn it off, and so is `dashboard`. */
  editor?: string;
  /** Such as "/dashboard". */
  dashboard?: string;
  names: string[];
  /** The `origin` of `httpNodeCors` and of `httpAdminCors`. */
  nodeOrigins?: unknown;
  adminOrigins?: unknown;
  /** Where the service that `adminAuth` logs in with sends people back to. */
  loginCallback?: string;
}

/** As it was sent, which is how Express matches it. */
export const pathOf = ({ url = "" }: IncomingMessage): string => url.replace(/\?.*/s, "");

const isUnder = (path: string, root: string): boolean => path === root || path.startsWith(`${root}/`);

/** Servers differ in what they make of dots and backslashes, so a path with them is under nothing. */
const isPlain = (path: string): boolean => !/\\|#|%5c|(\/|%2f)(\.|%2e){1,2}(\/|%2f|$)/i.test(path);

/** The pages, their socket and their files: all that the operator may use. */
export function isDashboard(path: string, { dashboard }: Site): boolean {
  return (
    dashboard !== undefined && isPlain(path) && [dashboard, `${dashboard}-files`].some((root) => isUnder(path, root))
  );
}

export function isDashboardSocket(path: string, { dashboard }: Site): boolean {
  return dashboard !== undefined && path.startsWith(`${dashboard}/socket.io`);
}

/** Other packs' widgets load their code from here. Node-RED itself asks no login for it. */
export function isWidgetCode(path: string, { editor }: Site): boolean {
  return editor !== undefined && isPlain(path) && path.startsWith(`${editor}resources/`);
}

/** A page that does nothing by being opened, so that another website may link to it. */
export function isFrontPage(path: string, site: Site): boolean {
  if (path === LOGIN_PATH || path === site.editor || `${path}/` === site.editor) return true;
  return (
    site.dashboard !== undefined && isPlain(path) && isUnder(path, site.dashboard) && !isDashboardSocket(path, site)
  );
}
