const assert = require("node:assert/strict");
const { readdirSync, readFileSync, statSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { GuessLimiter } = require("../../../../dist/lib/app/access/guess-limiter");
const { Authenticator } = require("../../../../dist/lib/app/access/authenticator");
const {
  hashPassword,
  removePasswords,
  savePasswords,
  takePasswords,
} = require("../../../../dist/lib/app/access/passwords");
const { PASSWORDS } = require("../../../support/access");
const { scratchFolder } = require("../../../support/scratch");
const { VirtualClock } = require("../../../support/virtual-clock");

const DAY_MS = 86_400_000;

describe("the authenticator", () => {
  let hashed, folder, clock;
  const open = (options) => Authenticator.open({ folder, nowMs: clock.nowMs, dateMs: clock.nowMs, ...options });
  const logIn = async (keeper, role) => keeper.logIn(await keeper.attempt(PASSWORDS[role], "a"));

  before(async () => {
    hashed = { editor: await hashPassword(PASSWORDS.editor), operator: await hashPassword(PASSWORDS.operator) };
  });
  beforeEach(() => {
    [folder, clock] = [scratchFolder(), new VirtualClock()];
    savePasswords(folder, hashed);
  });

  it("keeps a login over a restart until its last day, and stores nothing that would log anyone in", async () => {
    const first = await open();
    const tokens = [await logIn(first, "editor"), await logIn(first, "operator")];
    const keeper = await open();
    const roles = () => tokens.map((token) => keeper.grantFor(token)?.role);
    clock.advance(30 * DAY_MS - 1);
    assert.deepEqual(roles(), ["editor", "operator"]);
    clock.advance(1);
    assert.deepEqual(roles(), [undefined, "operator"]);
    clock.advance(335 * DAY_MS);
    assert.deepEqual(roles(), [undefined, undefined]);

    assert.deepEqual(readdirSync(folder), ["logins.json", "passwords.json"]);
    for (const path of readdirSync(folder).map((file) => join(folder, file))) {
      const stored = readFileSync(path, "utf8");
      assert.equal(JSON.parse(stored).version, 1);
      assert.equal(statSync(path).mode & 0o077, 0);
      for (const secret of [...tokens, ...Object.values(PASSWORDS)]) assert.ok(!stored.includes(secret));
    }
  });

  it("ends only the logins whose password has changed", async () => {
    const keeper = await open();
    const passes = [keeper.grantFor(await logIn(keeper, "editor")), keeper.grantFor(await logIn(keeper, "operator"))];
    savePasswords(folder, { ...hashed, operator: await hashPassword("another one") });
    keeper.reload();
    assert.deepEqual(
      passes.map((grant) => grant.holds()),
      [true, false],
    );
  });

  it("takes a password however its accents were composed", async () => {
    const { role } = await (await open()).attempt(`${PASSWORDS.operator.normalize("NFD")} `, "a");
    assert.equal(role, "operator");
  });

  it("prefers the environment, and takes the passwords out of it", async () => {
    const env = { TUTTI_EDITOR_PASSWORD: "from the service", TUTTI_OPERATOR_PASSWORD: "", HOME: "h" };
    const keeper = await open({ given: takePasswords(env) });
    assert.deepEqual(env, { HOME: "h" });
    assert.equal((await keeper.attempt("from the service", "a")).role, "editor");
    assert.deepEqual(await keeper.attempt(PASSWORDS.editor, "a"), { waitMs: 0 });
    assert.throws(() => takePasswords({ TUTTI_EDITOR_PASSWORD: "short" }), /TUTTI_EDITOR_PASSWORD must have 8 to/);
  });

  it("refuses one password for both, and the operator's alone", async () => {
    await assert.rejects(open({ given: { operator: PASSWORDS.editor } }), /must differ/);
    await assert.rejects(open({ given: { editor: PASSWORDS.operator } }), /must differ/);
    removePasswords(folder);
    await assert.rejects(open({ given: { operator: PASSWORDS.operator } }), /editor has none/);
  });

  it("opens when the passwords are removed, unless other computers can connect", async () => {
    const keepers = [await open(), await open({ isExposed: true })];
    removePasswords(folder);
    for (const keeper of keepers) keeper.reload();
    assert.deepEqual(
      keepers.map((keeper) => keeper.grantFor(undefined)?.role),
      ["editor", undefined],
    );
  });

  it("stays shut when the file is damaged or newer", async () => {
    const keeper = await open();
    for (const [contents, problem] of [
      ["", /not JSON/],
      ['{"version":2}', /newer version/],
      ['{"version":1,"editor":"plain"}', /must be an object/],
    ]) {
      writeFileSync(join(folder, "passwords.json"), contents);
      await assert.rejects(open(), problem);
      assert.throws(() => keeper.reload(), /passwords\.json.*set the passwords again/);
      assert.equal(keeper.grantFor(undefined), undefined);
    }
  });

  it("tries five of the guesses that come together, and a right password earns no more", async () => {
    const keeper = await open();
    const guesses = ["1", "2", "3", "4", PASSWORDS.operator, "5", "6", PASSWORDS.operator];
    const attempts = await Promise.all(guesses.map((guess) => keeper.attempt(guess, "a", ["operator"])));
    assert.deepEqual(
      attempts.map(({ role, waitMs }) => role ?? waitMs),
      [0, 0, 0, 0, "operator", 0, 30_000, 30_000],
    );
  });
});

describe("the guess limiter", () => {
  function guessesInAnHour(addressAt) {
    const clock = new VirtualClock();
    const limiter = new GuessLimiter(clock.nowMs);
    let [guesses, othersWaitedMs] = [0, 0];
    for (let second = 0; second < 3600; second++, clock.advance(1000)) {
      for (; limiter.waitMs(addressAt(guesses)) === 0; guesses++) limiter.wrong(addressAt(guesses));
      othersWaitedMs += limiter.waitMs("the tablet");
    }
    return { guesses, othersWaitedMs };
  }

  it("holds one address to two guesses a minute, and delays no other", () => {
    assert.deepEqual(
      guessesInAnHour(() => "a"),
      { guesses: 5 + 119, othersWaitedMs: 0 },
    );
  });

  it("holds any number of addresses to six a minute", () => {
    assert.equal(guessesInAnHour(String).guesses, 30 + 359);
  });
});
