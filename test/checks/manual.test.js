const assert = require("node:assert/strict");
const { existsSync, readdirSync, readFileSync } = require("node:fs");
const { join, posix } = require("node:path");
const pack = require("../../package.json");

const ROOT = join(__dirname, "../..");
const read = (path) => readFileSync(join(ROOT, path), "utf8");
const filesIn = (folder, pattern) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .map((name) => `${folder}/${name.replaceAll("\\", "/")}`)
    .filter((path) => pattern.test(path));

const MANUAL = filesIn("docs", /\.md$/);
const PAGES = ["README.md", ...MANUAL, ...filesIn("nodes", /\.md$/), ...filesIn("firmware", /\.md$/)];

const withoutCode = (text) => text.replace(/^ *```.*?^ *```/gms, "");

/** A heading's anchor, as GitHub makes it. */
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
const anchorsIn = (text) => [...withoutCode(text).matchAll(/^#+ (.+)$/gm)].map(([, heading]) => anchorOf(heading));

/** The relative links of a page, inline or by reference, with their paths from the root. */
function linksIn(page, text = read(page)) {
  const prose = withoutCode(text).replace(/`[^`]*`/g, "");
  return [...prose.matchAll(/\]\(([^)\s]+)|^\[[^\]]+\]: +(\S+)/gm)]
    .map(([, inline, reference]) => inline ?? reference)
    .filter((target) => !/^[a-z]+:/.test(target))
    .map((target) => {
      const [file, anchor] = target.split("#");
      return { page, target, anchor, path: file ? posix.join(posix.dirname(page), file) : page };
    });
}

const resolves = ({ path, anchor }) =>
  existsSync(join(ROOT, path)) && (!anchor || anchorsIn(read(path)).includes(anchor));
const named = (links) => links.map(({ page, target }) => `${page}: ${target}`);

describe("the manual", () => {
  const links = PAGES.flatMap((page) => linksIn(page));
  const missingFrom = (paths, among) => paths.filter((path) => !among.some((link) => link.path === path));

  it("tells a broken link or anchor from a good one", () => {
    const text = "[a](tutorial.md) [b](gone.md) [c](#how-to) [d](#gone) [e](https://example.com)\n[f]: lost.md";
    const broken = linksIn("docs/README.md", text).filter((link) => !resolves(link));
    assert.deepEqual(
      broken.map(({ target }) => target),
      ["gone.md", "#gone", "lost.md"],
    );
  });

  it("has no broken link or anchor", () => {
    assert.deepEqual(named(links.filter((link) => !resolves(link))), []);
  });

  it("links only to files that the package holds", () => {
    const packed = [...pack.files, "README.md", "LICENSE"].map(
      (path) => new RegExp(`^${path.replace("*", "[^/]+")}(/|$)`),
    );
    assert.deepEqual(named(links.filter(({ path }) => !packed.some((pattern) => pattern.test(path)))), []);
  });

  it("lists every page in the index, and shows every picture", () => {
    const pages = MANUAL.filter((page) => page !== "docs/README.md");
    assert.deepEqual(missingFrom(pages, linksIn("docs/README.md")), []);
    assert.deepEqual(missingFrom(filesIn("docs", /\.(png|svg)$/), links), []);
  });

  it("lists every node in the README", () => {
    const help = Object.keys(pack["node-red"].nodes).map((type) => `nodes/${type}/help.md`);
    assert.deepEqual(missingFrom(help, linksIn("README.md")), []);
  });

  it("has every page that help, flows, messages and comments name", () => {
    const folders = ["bin", "examples", "firmware", "flows", "lib", "nodes", "pages", "service"];
    const mentions = folders
      .flatMap((folder) => filesIn(folder, /\.(ts|md|json|html|vue|ino|service)$/))
      .flatMap((page) =>
        [...read(page).matchAll(/\b(docs\/[\w/-]+\.md)(?:#([\w-]+))?/g)].map(([target, path, anchor]) => ({
          page,
          target,
          path,
          anchor,
        })),
      );
    assert.notEqual(mentions.length, 0);
    assert.deepEqual(named(mentions.filter((mention) => !resolves(mention))), []);
  });
});
