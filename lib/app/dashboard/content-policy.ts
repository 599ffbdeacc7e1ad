/** The content security policy of Tutti's pages. */

/** The dashboard compiles its templates in the browser, which needs `eval`. Scripts and handlers in markup do not run. */
const SCRIPTS = ["script-src 'self' 'unsafe-eval'", "object-src 'none'", "base-uri 'self'"];

/** Safari before 15.4 does not count a websocket as 'self'. */
const ALL_ELSE = [
  "default-src 'self'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "media-src 'self' blob:",
  "connect-src 'self' ws: wss:",
  "form-action 'self'",
];

export interface UsersContent {
  /** Templates, or widgets from other packs, which may load scripts from anywhere. */
  hasCode: boolean;
  /** Any widget, or an icon, which may show pictures from anywhere. */
  hasMedia: boolean;
}

/** A dashboard's pages are all one document, so the policy must allow whatever the user has put on any of them. */
export function contentPolicy({ hasCode, hasMedia }: UsersContent): string | undefined {
  return hasCode ? undefined : [...SCRIPTS, ...(hasMedia ? [] : ALL_ELSE)].join("; ");
}

/** Where a built page takes the policy. The dashboard's service worker answers from a cache, without the header. */
const POLICY_ATTRIBUTE = 'policy=""';

export const withPolicy = (page: string, policy = ""): string => page.replace(POLICY_ATTRIBUTE, `policy="${policy}"`);
