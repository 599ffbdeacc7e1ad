/* global document, window -- the page's, inside page.evaluate */
const assert = require("node:assert/strict");
const { once } = require("node:events");
const { mkdirSync, readFileSync, symlinkSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { ask, openSocket } = require("../support/access");
const { launchChromium } = require("../support/browser");
const { startNodeRed } = require("../support/install");
const { ROOT, until } = require("../support/processes");
const { unpackReleased } = require("../support/released");
const { scratchFolder } = require("../support/scratch");

const FORGED = "forged-by-another";

describe("the pages of release 0.1.0, in a user's own Node-RED", () => {
  const { flows } = unpackReleased();
  const nodes = [...new Map([...flows["flows/show"], ...flows["flows/lab"]].map((node) => [node.id, node])).values()];
  const [show, lab] = nodes.filter(({ type }) => type === "ui-template");
  const sockets = [];
  let nodeRed, browser;

  async function connect() {
    sockets.push(await openSocket(nodeRed, "polling"));
    return sockets.at(-1);
  }
  async function servedAfter(changed) {
    const socket = await connect();
    await nodeRed.deploy(changed, "nodes");
    return (await once(socket, "ui-config"))[1].widgets[lab.id].props.format;
  }
  const policy = async () => (await ask(nodeRed, "/dashboard/lab")).headers["content-security-policy"];

  before(async () => {
    const userDir = scratchFolder();
    mkdirSync(join(userDir, "node_modules", "@tutti"), { recursive: true });
    symlinkSync(ROOT, join(userDir, "node_modules", "@tutti", "node-red-tutti"));
    writeFileSync(join(userDir, "flows.json"), JSON.stringify(nodes));
    [nodeRed, browser] = await Promise.all([
      startNodeRed({ folder: ROOT, env: process.env }, userDir),
      launchChromium(),
    ]);
  });
  after(() => Promise.all([...sockets.map((socket) => socket.close()), browser?.close(), nodeRed?.stop()]));

  it("pass nothing from one browser to another, by any event or through any node", async () => {
    const [sender, watcher] = [await connect(), await connect()];
    const heard = [];
    watcher.onAny((...event) => heard.push(JSON.stringify(event)));
    const payload = { edition: FORGED, catalogue: { filesUrl: FORGED } };
    const msg = { payload, class: FORGED, error: { message: FORGED }, ui_update: { format: FORGED } };
    for (const { id } of nodes)
      for (const event of ["widget-change", "widget-send", "widget-action"]) sender.emit(event, id, msg);
    sender.emit("widget-send", lab.id, { payload: { action: "hello", ticket: "last" } });
    await until(() => heard.some((event) => event.includes('"ticket":"last"')), "the lab's answer");
    for (const { id } of [show, lab]) watcher.emit("widget-load", id);
    await until(() => heard.some((event) => event.startsWith(`["widget-load:${lab.id}`)), "the stored message");
    assert.deepEqual(
      heard.filter((event) => event.includes(FORGED)),
      [],
    );
  });

  it("are the installed ones, under a policy that stops handlers in markup", async () => {
    assert.match(await policy(), /script-src 'self' 'unsafe-eval';/);
    const page = await browser.newPage();
    const complaints = [];
    page.on("console", (message) => /Content.Security/i.test(message.text()) && complaints.push(message.text()));
    for (const [path, ready] of Object.entries({ show: ".show-buttons button:enabled", lab: ".lab-measure" })) {
      await page.goto(`${nodeRed.url}/dashboard/${path}`);
      await page.waitForSelector(ready);
      assert.equal(await page.locator("meta[data-tutti-policy]").count(), 1);
    }
    assert.deepEqual(complaints, []);
    await page.evaluate(() => document.body.insertAdjacentHTML("beforeend", '<img src="data:," onerror="ran = 1">'));
    await until(() => complaints.length > 0, "the refusal");
    assert.equal(await page.evaluate(() => window.ran), undefined);
    assert.deepEqual(JSON.parse(readFileSync(join(nodeRed.data, "flows.json"), "utf8")), nodes);
  });

  it("are the user's own once edited, and follow the pack again from the placeholder", async () => {
    const withLab = (format) => nodes.map((node) => (node === lab ? { ...lab, format } : node));
    const edited = `${lab.format}<style>h1 { color: red }</style>`;
    assert.equal(await servedAfter(withLab(edited)), edited);
    assert.match(nodeRed.log, /This page has been edited/);
    assert.equal(await policy(), undefined);
    assert.match(await servedAfter(withLab("<!-- tutti page: lab -->")), /policy="script-src/);
  });
});
