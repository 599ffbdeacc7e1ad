/** The shipped Show flow, and its page in a real browser. */
const { readFileSync } = require("node:fs");
const { join } = require("node:path");

const readFlow = (...path) => JSON.parse(readFileSync(join(__dirname, "..", "..", ...path), "utf8"));

/** Built tabs together, with one of each config node. */
function builtTabs(...names) {
  const nodes = names.flatMap((name) => readFlow("examples", "flows", `${name}.json`));
  return [...new Map(nodes.map((node) => [node.id, node])).values()];
}

/** Listening takes much of a long song's time, so it is left out unless it is asked for. */
const bothTabs = ({ listens = false } = {}) =>
  builtTabs("ensemble", "show").map((node) => (node.microphone && !listens ? { ...node, microphone: "" } : node));

/** Opens the page. `problems` collects what the console complains of, and any request that leaves this machine. */
async function openShow(browser, url, viewport = { width: 1280, height: 900 }, prepare = () => {}) {
  const page = await browser.newPage({ viewport });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  await page.route(
    (address) => address.hostname !== "127.0.0.1",
    (route) => {
      problems.push(`It asked for ${route.request().url()}`);
      return route.abort();
    },
  );
  await page.addInitScript(prepare);
  await page.goto(`${url}/dashboard/show`);
  await page.waitForSelector(".show-buttons button:enabled");
  return {
    page,
    problems,
    press: (name) => page.getByRole("button", { name, exact: true }).click(),
    flip: (name) => page.getByRole("switch", { name, exact: true }).click(),
    inPhase: (phase) => page.waitForSelector(`.show[data-phase="${phase}"]`),
    card: (name) => page.getByRole("region", { name, exact: true }),
    titles: () => page.locator(".show-song-name b").allTextContents(),
    upload: (name, buffer) => page.setInputFiles(".show input[type=file]", { name, mimeType: "audio/midi", buffer }),
  };
}

module.exports = { bothTabs, builtTabs, openShow };
