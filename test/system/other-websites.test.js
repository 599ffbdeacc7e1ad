const assert = require("node:assert/strict");
const { once } = require("node:events");
const { writeFileSync } = require("node:fs");
const { createServer } = require("node:http");
const { join } = require("node:path");
const { logIn, moves, openSocket, PASSWORD_ENV, SMALL_DASHBOARD, status, UPGRADE } = require("../support/access");
const { launchChromium, stayOnThisMachine } = require("../support/browser");
const { startTutti, until } = require("../support/processes");
const { scratchFolder } = require("../support/scratch");

/** Runs in the page, and gives the names of the tries that were answered. */
async function tryEverything(url) {
  const { document, WebSocket } = globalThis;
  const add = (tag, properties) => document.body.appendChild(Object.assign(document.createElement(tag), properties));
  const loaded = (element) => new Promise((resolve) => (element.onload = element.onerror = resolve));
  const read = (path, options) =>
    fetch(url + path, { credentials: "include", ...options }).then(
      ({ ok }) => ok,
      () => false,
    );
  const opens = (path) =>
    new Promise((resolve) => {
      Object.assign(new WebSocket(url.replace("http", "ws") + path), {
        onopen: () => resolve(true),
        onerror: () => resolve(false),
      });
    });
  const submit = (method, path) => {
    const frame = add("iframe", { name: method + path });
    add("form", { method, action: url + path, target: frame.name }).submit();
    return loaded(frame);
  };
  await submit("post", "/inject/inject");
  await submit("post", "/dashboard-files/show/song");
  await loaded(add("img", { src: `${url}/own`, referrerPolicy: "no-referrer" }));
  for (const path of ["/", "/dashboard/show"]) await loaded(add("iframe", { src: url + path }));
  const tries = {
    read: await read("/flows"),
    readWithNoCookie: await read("/flows", { credentials: "omit" }),
    blindPost: await read("/inject/inject", { method: "POST", mode: "no-cors" }),
    jsonPost: await read("/inject/inject", {
      method: "POST",
      credentials: "omit",
      headers: { "content-type": "application/json" },
      body: "{}",
    }),
    polling: await read("/dashboard/socket.io/?EIO=4&transport=polling"),
    dashboardSocket: await opens("/dashboard/socket.io/?EIO=4&transport=websocket"),
    editorSocket: await opens("/comms"),
  };
  return Object.keys(tries).filter((name) => tries[name]);
}

describe("another website in the same browser", () => {
  let browser, other, tutti;
  before(async () => {
    other = createServer((_, response) => response.setHeader("content-type", "text/html").end("<body>Elsewhere"));
    await once(other.listen(0, "127.0.0.1"), "listening");
    browser = await launchChromium();
  });
  afterEach(() => tutti?.stop());
  after(() => browser?.close().then(() => other.close()));

  for (const [title, env] of [
    ["with no password", {}],
    ["while the editor is logged in", PASSWORD_ENV],
  ]) {
    it(`drives neither the editor nor the dashboard ${title}`, async () => {
      tutti = await startTutti({ flows: SMALL_DASHBOARD, env: { ...env, TUTTI_HOST_NAMES: "robots.example" } });
      const cookie = env === PASSWORD_ENV ? await logIn(tutti, "editor") : "none=1";
      const [name, value] = cookie.split("=");
      const context = await browser.newContext();
      await context.addCookies([{ name, value, url: tutti.url }]);
      const page = await context.newPage();
      await stayOnThisMachine(page);

      // Another port of the same address is sent the cookie, and another name is not.
      for (const host of ["localhost", "127.0.0.1"]) {
        await page.goto(`http://${host}:${other.address().port}/`);
        assert.deepEqual(await page.evaluate(tryEverything, tutti.url), []);
        assert.deepEqual(
          page.frames().filter((frame) => frame.url().startsWith(tutti.url)),
          [],
        );
      }
      const follow = async (path) => {
        await page.goto(`http://127.0.0.1:${other.address().port}/`);
        await page.setContent(`<a href="${tutti.url}${path}">Link</a>`);
        await page.click("a");
      };
      await follow("/own");
      await page.waitForSelector("text=no requests from other websites");
      await follow("/dashboard");
      await page.click("#play");
      await until(() => moves(tutti).length > 0, "the button");
      assert.deepEqual(moves(tutti), ["play"]);

      // The same tries work from Tutti's own page, so it was the request guard that stopped them.
      await page.goto(`${tutti.url}/tutti/login`);
      const answered = await page.evaluate(tryEverything, tutti.url);
      for (const name of ["read", "blindPost", "polling", "dashboardSocket", "editorSocket"])
        assert.ok(answered.includes(name), name);
      assert.deepEqual(new Set(moves(tutti)), new Set(["play", "inject", "/dashboard-files/show/song", "/own"]));
      await context.close();

      // After DNS rebinding, a page is of the same origin as its requests, and only the name is wrong.
      const from = (host) => ({ cookie, host: `${host}:${tutti.port}`, origin: `http://${host}:${tutti.port}` });
      for (const [path, headers, served] of [
        ["/flows", {}, 200],
        ["/comms", UPGRADE, 101],
        ["/dashboard/socket.io/?EIO=4&transport=polling", {}, 200],
      ]) {
        const statusAs = (host) => status(tutti, path, { ...headers, ...from(host) });
        assert.deepEqual(await Promise.all(["rebound.example", "localhost", "robots.example"].map(statusAs)), [
          403,
          served,
          served,
        ]);
      }
      assert.equal(await openSocket(tutti, "polling", { cookie, origin: "http://other.example" }), undefined);
    });
  }

  it("reaches the user's own routes, and no more, where their settings invite it", async () => {
    const data = scratchFolder();
    writeFileSync(join(data, "settings.js"), 'exports.httpNodeCors = { origin: "*" };');
    tutti = await startTutti({ flows: SMALL_DASHBOARD, data });
    const paths = ["/own", "/flows", "/dashboard/_setup", "/Dashboard-files/show/song"];
    const statuses = await Promise.all(paths.map((path) => status(tutti, path, { origin: "http://other.example" })));
    assert.deepEqual(statuses, [200, 404, 403, 403]);
  });
});
