/** The rules: whether a request goes on to Node-RED, and how far. */
import type { IncomingMessage } from "node:http";
import { quote } from "../../base/words";
import { NAMES_VARIABLE } from "./addresses";
import type { Answer } from "./answer";
import { isCrossSite, isNamed, isOwnHost, isNavigation } from "./cross-site";
import type { Authenticator, Grant } from "./authenticator";
import { answerLogin, basicAttempt, refusalOf, tokenOf, toLogin } from "./login";
import { isDashboard, isDashboardSocket, isFrontPage, isWidgetCode, LOGIN_PATH, pathOf, type Site } from "./site";

export interface Admission {
  grant: Grant;
  mayUseEditor: boolean;
}

/** How much of Node-RED the website behind a request may reach. */
function reachOf(request: IncomingMessage, site: Site): "all" | "flows' routes" | "nothing" {
  const { origin, upgrade } = request.headers;
  const path = pathOf(request);
  if (!isCrossSite(request.headers) || (isNavigation(request) && isFrontPage(path, site))) return "all";
  // Express matches paths in either case.
  if (upgrade !== undefined || path === LOGIN_PATH || /\/dashboard/i.test(path) || !path.startsWith("/"))
    return "nothing";
  if (path === site.loginCallback) return "all";
  if (origin === undefined) return "nothing";
  if (isNamed(origin, site.adminOrigins)) return "all";
  const isOpen = site.nodeOrigins === "*" || site.nodeOrigins === true;
  return isOpen || isNamed(origin, site.nodeOrigins) ? "flows' routes" : "nothing";
}

export async function authorise(
  request: IncomingMessage,
  keeper: Authenticator,
  site: Site,
): Promise<Admission | Answer> {
  const { host, referer, upgrade } = request.headers;
  const path = pathOf(request);
  if (!isOwnHost(host, site.names)) {
    const body = `Tutti does not answer to the name ${quote(host)}. Use its numeric address, or list the name in ${NAMES_VARIABLE}.`;
    return { status: 403, body };
  }
  const reach = reachOf(request, site);
  if (reach === "nothing") return { status: 403, body: "Tutti takes no requests from other websites." };
  if (path === LOGIN_PATH) return answerLogin(request, keeper, site);

  const grant = keeper.grantFor(tokenOf(request, keeper)) ?? (await basicAttempt(request, keeper));
  if (!grant) {
    // An open dashboard reloads, and so comes to the login, when its socket is answered with a page.
    const isOpenDashboard = isDashboardSocket(path, site) && referer !== undefined && upgrade === undefined;
    if (isNavigation(request) || isOpenDashboard) return toLogin(request, site);
    return { status: 401, body: `This needs a password. Log in at ${LOGIN_PATH}.` };
  }
  if ("waitMs" in grant) return refusalOf(grant);
  if (grant.role === "editor") return { grant, mayUseEditor: reach === "all" };

  if (upgrade === undefined ? isDashboard(path, site) : isDashboard(path, site) && isDashboardSocket(path, site))
    return { grant, mayUseEditor: false };
  if (request.method === "GET" && upgrade === undefined && isWidgetCode(path, site))
    return { grant, mayUseEditor: true };
  return isNavigation(request) ? toLogin(request, site) : { status: 403, body: "This needs the editor's password." };
}
