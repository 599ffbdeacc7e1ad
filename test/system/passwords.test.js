const assert = require("node:assert/strict");
const { once } = require("node:events");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const {
  ask,
  logIn,
  moves,
  openSocket,
  PASSWORD_ENV,
  PASSWORDS,
  postLogin,
  SMALL_DASHBOARD,
  status,
  UPGRADE,
} = require("../support/access");
const { launchChromium, stayOnThisMachine } = require("../support/browser");
const { startTutti, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");

const TRANSPORTS = ["polling", "websocket"];
const EDITOR = [
  ["/"],
  ["/flows"],
  ["/flows", { body: "[]", "content-type": "application/json" }],
  ["/settings"],
  ["/inject/inject", { body: "" }],
  ["/tutti/songs"],
  ["/comms", UPGRADE],
  ["/own"],
  ["/dashboard/../flows"],
];
const DASHBOARD = [
  ["/dashboard/show"],
  ["/dashboard/_setup"],
  ["/dashboard-files/show/song"],
  ["/dashboard-files/show/song", { body: "x" }],
];
const basic = (user, password) => ({ authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` });

describe("Tutti with passwords", () => {
  let tutti, browser;
  const start = (options) => startTutti({ flows: SMALL_DASHBOARD, env: PASSWORD_ENV, ...options });
  const allGive = async (expected, requests, headers) => {
    for (const [path, more] of requests)
      assert.equal(await status(tutti, path, { ...more, ...headers }), expected, path);
  };

  before(async () => ([tutti, browser] = await Promise.all([start(), launchChromium()])));
  after(() => Promise.all([tutti?.stop(), browser?.close()]));

  it("refuses every route and socket without one", async () => {
    const cookie = await logIn(tutti, "editor");
    for (const headers of [{}, { cookie: `${cookie}x` }]) {
      await allGive(401, [...EDITOR, ...DASHBOARD], headers);
      for (const transport of TRANSPORTS) assert.equal(await openSocket(tutti, transport, headers), undefined);
    }
    const { body } = await ask(tutti, "/dashboard/socket.io/?EIO=4&transport=polling", { cookie });
    const joined = (transport) =>
      `/dashboard/socket.io/?EIO=4&transport=${transport}&sid=${JSON.parse(body.slice(1)).sid}`;
    await allGive(401, [
      [joined("polling"), { body: "40" }],
      [joined("websocket"), UPGRADE],
    ]);
    assert.deepEqual(moves(tutti), []);
  });

  it("gives the operator the dashboard, its files and its socket, and nothing of the editor", async () => {
    const cookie = await logIn(tutti, "operator");
    await allGive(403, EDITOR, { cookie });
    // An editor route of the dashboard's own, under its path.
    const layout = [
      ["/dashboard/api/v1/base/flows", { method: "PATCH", body: "{}", "content-type": "application/json" }],
    ];
    await allGive(404, layout, { cookie });
    await allGive(400, layout, { cookie: await logIn(tutti, "editor") });
    await allGive(200, DASHBOARD, { cookie });
    for (const transport of TRANSPORTS) {
      const socket = await openSocket(tutti, transport, { cookie });
      socket.emit("widget-action", "button", { payload: transport });
      await until(() => moves(tutti).includes(transport), "the message");
      socket.close();
    }
  });

  it("lets the operator's socket neither send from another node, rewrite a page nor crash Node-RED", async () => {
    const socket = await openSocket(tutti, "websocket", { cookie: await logIn(tutti, "operator") });
    for (const event of ["widget-send", "widget-change", "widget-action", "widget-load"]) {
      for (const id of ["inject", 7, null]) socket.emit(event, id, { payload: "forged" });
      for (const msg of [null, 7, "text", [], { _client: 7 }]) socket.emit(event, "bench", msg);
    }
    socket.emit("widget-send", "button", { payload: "last", ui_update: { format: "<p>Rewritten</p>" } });
    await until(() => moves(tutti).includes("last"), "the last message");
    socket.emit("widget-load", "button");
    assert.doesNotMatch(JSON.stringify(await once(socket, "widget-load:button")), /Rewritten/);
    socket.close();
    assert.ok(!moves(tutti).includes("forged"));
  });

  it("gives the editor everything, by cookie or from a tool", async () => {
    for (const headers of [{ cookie: await logIn(tutti, "editor") }, basic("editor", PASSWORDS.editor)]) {
      await allGive(200, [["/flows"], ["/own"], DASHBOARD.at(-1)], headers);
      await allGive(101, [["/comms", UPGRADE]], headers);
    }
    await allGive(401, [["/flows"]], basic("editor", PASSWORDS.operator));
  });

  it("goes on from the login only to its own pages, and refuses a huge form", async () => {
    for (const [next, location] of [
      ["//other.example", "/"],
      ["/own", "/"],
      ["/dashboard/lab", "/dashboard/lab"],
    ]) {
      const { headers } = await postLogin(tutti, { password: PASSWORDS.editor, next });
      assert.equal(headers.location, location);
      assert.match(headers["set-cookie"][0], /; HttpOnly; SameSite=Lax$/);
    }
    assert.equal((await postLogin(tutti, { password: "x".repeat(9000) })).status, 413);
  });

  it("logs a tablet in, resumes after a power cut, and returns to the login when revoked", async () => {
    const page = await browser.newPage({ viewport: { width: 820, height: 1180 }, hasTouch: true });
    await stayOnThisMachine(page);
    const type = (password) => page.fill("#password", password).then(() => page.tap("text=Log in"));
    const screenshot = (name) => page.screenshot({ path: join(__dirname, "..", "output", `${name}.png`) });
    await page.goto(`${tutti.url}/dashboard`);
    await type("not the password");
    assert.match(await page.textContent("[role=alert]"), /not right/);
    await screenshot("login");
    await type(PASSWORDS.operator);
    await page.waitForSelector("#play");

    await tutti.stop("SIGKILL");
    tutti = await start({ data: tutti.data, port: tutti.port });
    await until(() => page.tap("#play").then(() => moves(tutti).includes("play")), "the page to reconnect");

    await page.goto(tutti.url);
    assert.match(await page.textContent("main"), /needs the editor's password/);
    await page.tap("text=Back to the show");
    await page.waitForSelector("#play");
    await postLogin(tutti, { logout: "everywhere" }, { cookie: await logIn(tutti, "editor") });
    await page.waitForSelector("#password");

    await page.goto(tutti.url);
    await type(PASSWORDS.editor);
    await page.waitForSelector(".red-ui-flow-node");
    await page.goto(`${tutti.url}/tutti/login`);
    await screenshot("logged-in");
    await page.tap("button[value=here]");
    await page.waitForSelector("#password");
    await page.close();
  });

  it("closes the sockets of a login that ends, and no other's", async () => {
    const other = await logIn(tutti, "operator");
    for (const transport of TRANSPORTS) {
      const cookie = await logIn(tutti, "operator");
      const closed = once(await openSocket(tutti, transport, { cookie }), "disconnect");
      await postLogin(tutti, { logout: "everywhere" }, { cookie });
      await closed;
      await allGive(401, DASHBOARD, { cookie });
    }
    await allGive(200, DASHBOARD, { cookie: other });
  });

  it("slows guessing, but not those who are logged in", async () => {
    const cookie = await logIn(tutti, "operator");
    const answers = await Promise.all(
      Array.from({ length: 12 }, (_, n) => postLogin(tutti, { password: `guess ${n}` })),
    );
    assert.match(answers.find((answer) => answer.status === 429).body, /Wait \d+ seconds?/);
    await allGive(200, DASHBOARD, { cookie });
  });

  it("keeps the user's own login, roots and middleware", async () => {
    const data = scratchFolder();
    const settings = `module.exports = {
      httpAdminRoot: "admin",
      adminAuth: { type: "credentials", users: [], tokens: async (token) => (token === "mine" ? { permissions: "*" } : null) },
      httpAdminMiddleware: (request, response, next) => next(void response.set("x-mine", "yes")),
      dashboard: { ioMiddleware: (socket, next) => next(socket.handshake.headers["x-mine"] ? undefined : new Error("No")) },
    };`;
    writeFileSync(join(data, "settings.js"), settings);
    await tutti.stop();
    tutti = await start({ data });
    const [cookie, authorization] = [await logIn(tutti, "editor"), "Bearer mine"];
    assert.ok(tutti.log.includes(`Editor     ${tutti.url}/admin/\n`));
    for (const headers of [{ cookie }, { authorization }]) await allGive(401, [["/admin/flows"]], headers);
    const both = await ask(tutti, "/admin/flows", { cookie, authorization });
    assert.deepEqual([both.status, both.headers["x-mine"]], [200, "yes"]);
    assert.equal(await openSocket(tutti, "polling", { cookie }), undefined);
    (await openSocket(tutti, "polling", { cookie, "x-mine": "yes" })).close();
  });
});
