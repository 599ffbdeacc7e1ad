/* global RED -- the editor's, inside page.evaluate */
const assert = require("node:assert/strict");
const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { launchChromium, openEditor } = require("../support/browser");
const { layoutFaults } = require("../support/canvas");
const { ensemble } = require("../support/ensemble");
const { ROOT, startTutti } = require("../support/processes");

const TYPES = Object.keys(require("../../package.json")["node-red"].nodes);
const namesIn = (folder) => readdirSync(join(ROOT, folder)).flatMap((file) => /(.*)\.json$/.exec(file)?.[1] ?? []);

describe("what Import > Examples offers, in Chromium", () => {
  let browser, tutti, editor, page;

  before(async () => {
    browser = await launchChromium();
    tutti = await startTutti({ flows: ensemble().nodes });
    editor = await openEditor(browser, tutti.url);
    ({ page } = editor);
  });
  after(async () => {
    await browser.close();
    await tutti.stop();
  });

  /** Gives the nodes that were added, and takes the import to have been deployed. */
  async function importExample(name) {
    const example = await (await fetch(`${tutti.url}/library/examples/flows/@tutti/node-red-tutti/${name}`)).json();
    return page.evaluate((flow) => {
      const { nodes, workspaces } = RED.nodes.import(flow, { generateIds: true });
      RED.workspaces.show(workspaces[0].id);
      RED.view.redraw(true, true);
      nodes.forEach((node) => RED.editor.validateNode(node));
      RED.nodes.dirty(false);
      return nodes.map(({ id, type, valid, _def }) => ({ id, type, valid, isConfig: _def.category === "config" }));
    }, example);
  }

  for (const name of [...namesIn("examples"), ...namesIn("flows").map((flow) => `flows/${flow}`)]) {
    it(`${name} is valid and laid out clear, and its own node's form and help open and change nothing`, async () => {
      const added = await importExample(name);
      assert.deepEqual(
        added.filter(({ type, valid }) => valid === false || type === "unknown"),
        [],
      );
      await editor.screenshot(`example-${name.replace("/", "-")}`);
      assert.deepEqual(await layoutFaults(page), []);
      if (TYPES.includes(name)) {
        const { id, isConfig } = added.find(({ type }) => type === name);
        if (isConfig) await editor.editConfig(name, id);
        else {
          assert.match(
            await editor.node(id).locator(".red-ui-flow-node-icon").getAttribute("href"),
            new RegExp(`@tutti.*/${name}.svg`),
          );
          await editor.edit(id);
        }
        await page.evaluate((type) => RED.sidebar.help.show(type), name);
        await page.locator(".red-ui-sidebar-info h3", { hasText: "Details" }).first().waitFor();
        await editor.screenshot(name);
        // Node-RED counts the Update button of a config node as a change, whatever was typed.
        await editor.done(isConfig ? "#node-config-dialog-cancel" : undefined);
        assert.equal(await page.evaluate(() => RED.nodes.dirty()), false);
      }
      assert.deepEqual(editor.problems.splice(0), []);
    });
  }

  it("finds a node that is moved onto another", async () => {
    const added = await importExample("uart-bits");
    await page.evaluate(
      (ids) => {
        const [one, other] = ids.map(RED.nodes.node);
        Object.assign(one, { x: other.x + (other.w + one.w) / 2 - 5, y: other.y, dirty: true });
        RED.view.redraw(true, true);
      },
      ["inject", "uart-bits"].map((wanted) => added.find(({ type }) => type === wanted).id),
    );
    assert.match((await layoutFaults(page)).join(), /overlaps/);
  });

  it("tells the boards of two flows apart, and marks a node that has none", async () => {
    await importExample("flows/schultz-1-baud-rate");
    const { id } = (await importExample("flows/cook-uart")).find(({ type }) => type === "arduino-trigger");
    await editor.edit(id);
    const boards = await page.locator("#node-input-board option").allTextContents();
    assert.equal(new Set(boards).size, boards.length, boards.join());
    assert.match(boards.join(), /Send board on Baud rate.*Send board on MIDI is UART/);
    await page.selectOption("#node-input-board", "_ADD_");
    await editor.done();
    assert.equal(await page.evaluate((nodeId) => RED.nodes.node(nodeId).valid, id), false);
  });
});
