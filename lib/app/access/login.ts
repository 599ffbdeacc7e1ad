/** Logging in and out over HTTP. */
import type { IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { TLSSocket } from "node:tls";
import { counted } from "../../base/words";
import { type Answer, redirect } from "./answer";
import type { Attempt, Authenticator } from "./authenticator";
import { accountPage, loginPage } from "./login-page";
import { LIFE_MS } from "./logins";
import { ROLES } from "./passwords";
import { isDashboard, isFrontPage, LOGIN_PATH, pathOf, type Site } from "./site";

const FORM_LIMIT_BYTES = 8192;

export function tokenOf({ headers }: IncomingMessage, { cookieName }: Authenticator): string | undefined {
  return new RegExp(`(?:^|; *)${cookieName}=([\\w-]+)`).exec(headers.cookie ?? "")?.[1];
}

function cookie({ socket }: IncomingMessage, { cookieName }: Authenticator, token: string, lifeMs: number): object {
  const secure = socket instanceof TLSSocket ? "; Secure" : "";
  return { "set-cookie": `${cookieName}=${token}; Max-Age=${lifeMs / 1000}; Path=/; HttpOnly; SameSite=Lax${secure}` };
}

/** For tools: `curl -u editor`. A browser is never asked for this, so it never remembers it. */
export function basicAttempt(
  { headers, socket }: IncomingMessage,
  keeper: Authenticator,
): Promise<Attempt> | undefined {
  const pair = Buffer.from(/^Basic (.+)/i.exec(headers.authorization ?? "")?.[1] ?? "", "base64").toString();
  const role = ROLES.find((each) => pair.startsWith(`${each}:`));
  return role && keeper.attempt(pair.slice(role.length + 1), socket.remoteAddress ?? "", [role]);
}

export function refusalOf({ waitMs }: { waitMs: number }): Answer & { body: string } {
  if (waitMs === 0) return { status: 401, body: "That password is not right. Try again." };
  const seconds = Math.ceil(waitMs / 1000);
  const body = `Too many wrong passwords. Wait ${counted(seconds, "second")}, then try again.`;
  return { status: 429, body, headers: { "retry-after": String(seconds) } };
}

/** Only one of Tutti's front pages, so that a link cannot use the login to reach another website or a flow's route. */
function safeNext(next: string | null, site: Site): string {
  return next && /^[!-~]+$/.test(next) && isFrontPage(next, site) ? next : "";
}

export function toLogin(request: IncomingMessage, site: Site): Answer {
  const next = safeNext(pathOf(request), site);
  return redirect(next ? `${LOGIN_PATH}?next=${encodeURIComponent(next)}` : LOGIN_PATH);
}

export async function answerLogin(request: IncomingMessage, keeper: Authenticator, site: Site): Promise<Answer> {
  if (!keeper.isLocked) return { status: 200, body: accountPage(undefined, site) };
  const token = tokenOf(request, keeper);
  const role = keeper.grantFor(token)?.role;
  if (request.method !== "POST") {
    const next = safeNext(new URLSearchParams(request.url?.slice(LOGIN_PATH.length)).get("next"), site);
    const lacksPassword = !role || (role === "operator" && next !== "" && !isDashboard(next, site));
    return { status: 200, body: lacksPassword ? loginPage({ next, role }, site) : accountPage(role, site) };
  }

  if (!(Number(request.headers["content-length"]) <= FORM_LIMIT_BYTES)) {
    const body = `The form must state its size, and be no larger than ${FORM_LIMIT_BYTES} bytes.`;
    return { status: 413, body, headers: { connection: "close" } };
  }
  const form = new URLSearchParams(await text(request));
  if (form.has("logout")) {
    if (form.get("logout") === "everywhere" && role === "editor") keeper.logOutAll();
    else if (token) keeper.logOut(token);
    return redirect(LOGIN_PATH, cookie(request, keeper, "", 0));
  }

  const next = safeNext(form.get("next"), site);
  const attempt = await keeper.attempt(form.get("password") ?? "", request.socket.remoteAddress ?? "");
  if ("waitMs" in attempt) {
    const refusal = refusalOf(attempt);
    return { ...refusal, body: loginPage({ next, role, problem: refusal.body }, site) };
  }
  if (token) keeper.logOut(token);
  const isEditor = attempt.role === "editor";
  const home = (isEditor ? site.editor : site.dashboard) ?? LOGIN_PATH;
  const mayGoOn = next !== "" && (isEditor || isDashboard(next, site));
  return redirect(mayGoOn ? next : home, cookie(request, keeper, keeper.logIn(attempt), LIFE_MS[attempt.role]));
}
