const { readdirSync } = require("node:fs");
const { join } = require("node:path");
const { assertExamplePlays } = require("../support/examples");
const { virtualFlows } = require("../support/virtual-flow");

const FOLDER = join(__dirname, "..", "..", "examples");

describe("the examples", () => {
  const load = virtualFlows();

  for (const file of readdirSync(FOLDER).filter((name) => name.endsWith(".json"))) {
    it(`${file} plays on simulated devices when its buttons are clicked`, async () => {
      await assertExamplePlays(load, require(join(FOLDER, file)));
    });
  }
});
