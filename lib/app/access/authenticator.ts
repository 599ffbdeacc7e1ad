/** Who may come in, and as whom. It knows nothing of HTTP. */
import { EventEmitter } from "node:events";
import { monotonicMs } from "../../base/time/clock";
import { GuessLimiter } from "./guess-limiter";
import { Logins } from "./logins";
import {
  type ByRole,
  type Hashed,
  hashPassword,
  matches,
  readPasswords,
  type Role,
  ROLES,
  SAME_PASSWORDS,
  VARIABLES,
} from "./passwords";

export interface Grant {
  role: Role;
  /** False once it has been logged out, or its password has changed. */
  holds(): boolean;
}

interface Accepted extends Grant {
  password: Hashed;
}

/** `waitMs` is 0 for a wrong password, and more for one that was not even tried. */
export type Attempt = Accepted | { waitMs: number };

interface Options {
  folder: string;
  /** From the environment. Each takes the place of the stored one. */
  given?: ByRole<string>;
  /** Whether other computers can connect. */
  isExposed?: boolean;
  nowMs?: () => number;
  dateMs?: () => number;
}

/** Emits `change` when a grant may have ceased to hold. */
export class Authenticator extends EventEmitter<{ change: [] }> {
  readonly #options: Options;
  readonly #logins: Logins;
  readonly #limiter: GuessLimiter;
  readonly #given: ByRole<Hashed> = {};
  #passwords: ByRole<Hashed> = {};
  #isLocked = true;
  #turn: Promise<unknown> = Promise.resolve();

  private constructor(options: Options) {
    super();
    this.#options = options;
    this.#logins = new Logins(options.folder, options.dateMs ?? Date.now);
    this.#limiter = new GuessLimiter(options.nowMs ?? monotonicMs);
  }

  /** Writes nothing. */
  static async open(options: Options): Promise<Authenticator> {
    const keeper = new Authenticator(options);
    const given = options.given ?? {};
    for (const role of ROLES) {
      if (given[role]) keeper.#given[role] = await hashPassword(given[role], keeper.#logins.salt + role);
    }
    keeper.reload();
    const { editor, operator } = keeper.#passwords;
    if (operator && !editor)
      throw new Error(`The operator has a password, but the editor has none. Set ${VARIABLES.editor} too.`);
    const [typed, other] = given.operator ? [given.operator, editor] : [given.editor, operator];
    if (typed && other && (await matches(typed, other))) throw new Error(SAME_PASSWORDS);
    return keeper;
  }

  get hasPassword(): boolean {
    return this.#passwords.editor !== undefined;
  }

  get isLocked(): boolean {
    return this.#isLocked;
  }

  /** A browser sends a cookie to every port of a computer, so each data folder names its own. */
  get cookieName(): string {
    return `tutti-${this.#logins.salt.slice(0, 8)}`;
  }

  /** Reads the stored passwords again. If that throws, they let nobody in. */
  reload(): void {
    [this.#passwords, this.#isLocked] = [this.#given, true];
    try {
      this.#passwords = { ...readPasswords(this.#options.folder), ...this.#given };
      this.#isLocked = this.#options.isExposed === true || ROLES.some((role) => this.#passwords[role]);
    } finally {
      this.emit("change");
    }
  }

  grantFor(token: string | undefined): Grant | undefined {
    if (!this.#isLocked) return { role: "editor", holds: () => !this.#isLocked };
    const holds = (role: Role): boolean => {
      const password = this.#passwords[role];
      return token !== undefined && password !== undefined && this.#logins.has(token, password);
    };
    const role = ROLES.find(holds);
    return role && { role, holds: () => holds(role) };
  }

  /** One at a time, so that guesses sent together neither outrun the limiter nor take every core. */
  attempt(typed: string, address: string, roles: readonly Role[] = ROLES): Promise<Attempt> {
    const attempt = this.#turn.then(async (): Promise<Attempt> => {
      const waitMs = this.#limiter.waitMs(address);
      if (waitMs > 0) return { waitMs };
      for (const role of roles) {
        const password = this.#passwords[role];
        if (password && (await matches(typed, password)))
          return { role, password, holds: () => this.#passwords[role]?.hash === password.hash };
      }
      this.#limiter.wrong(address);
      return { waitMs: 0 };
    });
    this.#turn = attempt.catch(() => undefined);
    return attempt;
  }

  logIn({ role, password }: Accepted): string {
    return this.#logins.add(role, password);
  }

  logOut(token: string): void {
    const role = this.grantFor(token)?.role;
    const password = role && this.#passwords[role];
    if (password) this.#revoke(() => this.#logins.remove(token, password));
  }

  logOutAll(): void {
    this.#revoke(() => this.#logins.clear());
  }

  /** A full disk must not keep a socket open. */
  #revoke(forget: () => void): void {
    try {
      forget();
    } finally {
      this.emit("change");
    }
  }
}
