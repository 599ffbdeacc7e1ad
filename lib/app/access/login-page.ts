/** The page for logging in and out. It has no script, and loads nothing. */
import { Markup, markup, type Part } from "../../measure/report/html";
import type { Role } from "./passwords";
import { LOGIN_PATH, type Site } from "./site";

const STYLE = new Markup(`
* { box-sizing: border-box; }
html { color-scheme: dark; }
body { margin: 0; min-height: 100dvh; display: grid; place-items: center; padding: 20px;
  background: #0e1119; color: #eef1f7; font: 18px/1.45 system-ui, sans-serif; }
main { width: 100%; max-width: 420px; padding: 32px 28px; border-radius: 12px; background: #171b26; }
svg { display: block; margin-bottom: 12px; }
h1 { margin: 0; font-size: 32px; }
p { margin: 6px 0 22px; color: #b4bccd; }
label { display: block; font-weight: 600; }
input, button, a { display: block; width: 100%; min-height: 54px; margin-top: 12px; padding: 13px 16px;
  border: 1px solid #59627a; border-radius: 12px; background: none; color: inherit; font: inherit; }
input { margin-top: 8px; background: #0e1119; }
button, a { font-weight: 600; text-align: center; text-decoration: none; cursor: pointer; }
:focus-visible { outline: 2px solid #f0b44c; outline-offset: 2px; }
.main { border-color: #f0b44c; background: #f0b44c; color: #0e1119; }
.problem { margin: 12px 0 0; color: #ff6b6b; }
.note { margin: 22px 0 0; font-size: 15px; }
code { white-space: nowrap; }
`);

function page(title: string, contents: Part): Markup {
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title} · Tutti</title><link rel="icon" href="data:,"><style>${STYLE}</style></head>
<body><main><svg width="64" height="44" aria-hidden="true"><path d="M0 7h64M0 17h64M0 27h64M0 37h64" stroke="#59627a" stroke-width="2"/>
<path d="M44 7h0M44 17h0M44 27h0M44 37h0" stroke="#f0b44c" stroke-width="9" stroke-linecap="round"/></svg>
<h1>Tutti</h1>${contents}</main></body></html>`;
}

interface Form {
  /** The path to go on to. */
  next: string;
  /** Who is logged in already. */
  role?: Role;
  problem?: string;
}

const logOut = markup`<button name="logout" value="here">Log out</button>`;

export function loginPage({ next, role, problem }: Form, { dashboard }: Site): Markup {
  const isOperator = role === "operator";
  return page(
    "Log in",
    markup`<p>${isOperator ? "You are logged in as the operator. This page needs the editor's password." : "Enter the operator's password, or the editor's."}</p>
<form method="post" action="${LOGIN_PATH}"><input type="hidden" name="next" value="${next}">
<label for="password">Password</label>
<input id="password" name="password" type="password" autocomplete="current-password" enterkeyhint="go" required autofocus>
${problem && markup`<p class="problem" role="alert">${problem}</p>`}<button class="main">Log in</button></form>
${isOperator && dashboard && markup`<a href="${dashboard}">Back to the show</a>`}
<p class="note">Forgotten it? On the computer that runs Tutti, set a new one with <code>npm run password</code> or <code>tutti password</code>.</p>`,
  );
}

/** With no `role`, no password is set. */
export function accountPage(role: Role | undefined, { editor, dashboard }: Site): Markup {
  const everywhere = markup`<button name="logout" value="everywhere">Log out every device</button>`;
  return page(
    "Your login",
    markup`<p>${role ? `You are logged in as the ${role}.` : "No password is set, and only this computer can connect."}</p>
${dashboard && markup`<a class="main" href="${dashboard}">Open the show</a>`}
${role !== "operator" && editor && markup`<a href="${editor}">Open the editor</a>`}
${role && markup`<form method="post" action="${LOGIN_PATH}">${logOut}${role === "editor" && everywhere}</form>`}`,
  );
}
