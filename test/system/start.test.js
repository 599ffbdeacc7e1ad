const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const { once } = require("node:events");
const {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  symlinkSync,
  writeFileSync,
} = require("node:fs");
const { join } = require("node:path");
const { logIn, openSocket, PASSWORDS, SMALL_DASHBOARD, status } = require("../support/access");
const { BANDS } = require("../../dist/lib/app/command/data-folder");
const { launchChromium } = require("../support/browser");
const { childrenOf, ROOT, startTutti, TUTTI, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");

const run = (args, input) =>
  spawnSync(process.execPath, [TUTTI, ...args], { encoding: "utf8", input, timeout: 60_000 });
const flowsOf = async ({ url }) => (await fetch(`${url}/flows`)).json();

describe("starting Tutti", () => {
  let tutti;
  afterEach(() => tutti?.stop());

  it("refuses an address other than loopback without a password, before it makes anything", () => {
    // An address kept for documentation, which no computer has: even a broken refusal would bind nothing.
    const data = join(scratchFolder(), "new");
    const { status, stdout, stderr } = run(["start", "--host", "192.0.2.1", "--data", data]);
    assert.deepEqual([status, stdout, existsSync(data)], [1, "", false]);
    assert.match(stderr, /^tutti: .*192\.0\.2\.1 without a password.*npm run password/s);
  });

  it("takes passwords from `tutti password` while it runs", async () => {
    tutti = await startTutti({ flows: SMALL_DASHBOARD });
    const set = (input, ...args) => run(["password", "--data", tutti.data, ...args], input);
    const flowsGive = (code) => until(async () => (await status(tutti, "/flows")) === code, `status ${code}`);
    for (const [input, problem] of [
      ["", /8 to 200/],
      ["short\n", /8 to 200/],
      ["the same one\nthe same one\n", /must differ/],
    ]) {
      const { status, stderr } = set(input);
      assert.deepEqual([status, existsSync(join(tutti.data, "passwords.json"))], [1, false]);
      assert.match(stderr, problem);
    }

    const closed = once(await openSocket(tutti, "websocket"), "disconnect");
    assert.equal(set(`${PASSWORDS.editor}\r\n${PASSWORDS.operator}\r\n`).status, 0);
    await closed;
    await flowsGive(401);
    const [editor, operator] = [await logIn(tutti, "editor"), await logIn(tutti, "operator")];
    const revoked = once(await openSocket(tutti, "websocket", { cookie: operator }), "disconnect");
    set("\na new one for the operator\n");
    await revoked;
    assert.equal(await status(tutti, "/flows", { cookie: editor }), 200);
    set("", "--remove");
    await flowsGive(200);
  });

  it("gives a new data folder every flow, and those that are idle open nothing", async () => {
    const held = ({ child: { pid } }) => ({
      processes: childrenOf(pid).length,
      threads: readdirSync(`/proc/${pid}/task`).length,
      devices: readdirSync(`/proc/${pid}/fd`).filter(
        (fd) => existsSync(`/proc/${pid}/fd/${fd}`) && /^\/dev\/(snd|tty)/.test(readlinkSync(`/proc/${pid}/fd/${fd}`)),
      ),
    });
    tutti = await startTutti({ flows: require("../../flows/ensemble.json") });
    const alone = held(tutti);
    assert.match(tutti.log, /^Your flows have no dashboard\. .*Import > Examples.*$/m);
    assert.deepEqual(await flowsOf(tutti), require("../../flows/ensemble.json"));
    await tutti.stop();

    tutti = await startTutti();
    assert.deepEqual(held(tutti), alone);
    const tabs = (await flowsOf(tutti)).filter(({ type }) => type === "tab");
    assert.deepEqual(
      [tabs[0].label, tabs.length],
      ["Ensemble", readdirSync(join(ROOT, "flows")).length - BANDS.length],
    );
    assert.doesNotMatch(tutti.log, /\[error\]/);
  });

  it("opens the second band with --band keys, and leaves the first one's flows as they are", async () => {
    tutti = await startTutti({ flows: [], options: ["--band", "keys"] });
    const members = (await flowsOf(tutti)).filter(({ type }) => type === "band-member");
    assert.deepEqual(
      members.map(({ name }) => name),
      ["Glockenspiel", "Piano", "Drum box"],
    );
    assert.match(tutti.log, /Dashboard +http/);
    assert.doesNotMatch(tutti.log, /\[error\]/);
    assert.equal(readFileSync(join(tutti.data, "flows.json"), "utf8"), "[]");
  });

  it("prints its addresses, opens Show at /dashboard, and loads no page's parts from elsewhere", async () => {
    const browser = await launchChromium();
    try {
      for (const flows of [undefined, SMALL_DASHBOARD]) {
        await tutti?.stop();
        tutti = await startTutti({ flows });
        const context = await browser.newContext({ serviceWorkers: "block" });
        const outside = [];
        await context.route(
          ({ origin }) => origin !== tutti.url,
          (route) => route.abort().then(() => outside.push(route.request().url())),
        );
        const page = await context.newPage();
        for (const { path } of (await flowsOf(tutti)).filter(({ type }) => type === "ui-page")) {
          await page.goto(`${tutti.url}/dashboard${path === "/show" ? "" : path}`);
          await page.waitForSelector(".nrdb-ui-page", { state: "attached" });
          await page.waitForLoadState("networkidle");
          assert.equal(new URL(page.url()).pathname, `/dashboard${path}`);
        }
        assert.deepEqual(outside, []);
      }
      assert.ok(tutti.log.includes(`  Dashboard  ${tutti.url}/dashboard\n  Editor     ${tutti.url}/\n`), tutti.log);
    } finally {
      await browser.close();
    }
  });

  it("starts without the dashboard's tabs where it is not installed, and says how to install it", async () => {
    const copy = scratchFolder();
    for (const name of ["dist", "examples", "package.json"])
      cpSync(join(ROOT, name), join(copy, name), { recursive: true });
    writeFileSync(join(copy, "examples", "flows", "show.json"), JSON.stringify(SMALL_DASHBOARD));
    mkdirSync(join(copy, "node_modules"));
    for (const name of readdirSync(join(ROOT, "node_modules")).filter((name) => name !== "@flowfuse"))
      symlinkSync(join(ROOT, "node_modules", name), join(copy, "node_modules", name));
    tutti = await startTutti({
      command: join(copy, "dist", "bin", "tutti.js"),
      env: { NODE_OPTIONS: "--preserve-symlinks" },
    });
    assert.match(tutti.log, /not installed.*\n.*npm install .*@flowfuse\/node-red-dashboard/);
    assert.doesNotMatch(readFileSync(join(tutti.data, "flows.json"), "utf8"), /"type": "ui-/);
  });
});
