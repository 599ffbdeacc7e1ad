const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { browserEventHooks } = require("../../../../dist/lib/app/dashboard/browser-events");
const { contentPolicy } = require("../../../../dist/lib/app/dashboard/content-policy");
const { pageSourceOf, withInstalledPage } = require("../../../../dist/lib/app/dashboard/page-source");
const { ROOT } = require("../../../support/processes");
const { unpackReleased } = require("../../../support/released");

describe("a dashboard template", () => {
  const { flows } = unpackReleased();

  for (const name of ["show", "lab"]) {
    it(`is known as the released ${name} page, until it is edited`, () => {
      const { format } = flows[`flows/${name}`].find(({ type }) => type === "ui-template");
      for (const same of [format, `${format.replaceAll("\n", "\r\n")}\r\n`])
        assert.deepEqual(pageSourceOf(same), { name, isEdited: false });
      assert.equal(withInstalledPage(format, "new $&"), "new $&");
      assert.deepEqual(pageSourceOf(format.replace("<style>", "<style>p{color:red}")), { name, isEdited: true });
    });
  }

  it("keeps styles beside the placeholder, and is the user's once it has code", () => {
    const styled = "<!-- tutti page: lab -->\n<style>p{color:red}</style>";
    assert.deepEqual(pageSourceOf(styled), { name: "lab", isEdited: false });
    assert.equal(withInstalledPage(styled, "new $&"), "new $&\n<style>p{color:red}</style>");
    assert.equal(pageSourceOf("<!-- tutti page: lab --><template>Mine</template>").isEdited, true);
    for (const other of ["<template>Mine</template>", "<!-- tutti page: other -->", ""])
      assert.equal(pageSourceOf(other), undefined);
  });

  it("of Tutti's never takes text as markup", () => {
    const files = readdirSync(join(ROOT, "pages"), { recursive: true }).filter((file) => /\.(html|ts)$/.test(file));
    const isUnsafe = (file) =>
      /v-html|(inner|outer|Adjacent)HTML/.test(readFileSync(join(ROOT, "pages", file), "utf8"));
    assert.deepEqual(files.filter(isUnsafe), []);
  });
});

describe("what a browser sends", () => {
  const to = (addressee, hook, msg) => browserEventHooks(() => addressee)[hook]({}, "id", msg);
  const sent = () => ({ topic: "play", payload: 1, own: 2, error: {}, ui_update: { format: "x", label: "y" } });

  it("reaches a page's node only as a request", () => {
    for (const hook of ["onSend", "onAction"]) {
      assert.deepEqual(to({ isEdited: false }, hook, sent()), { topic: "play", payload: 1 });
      assert.deepEqual(to({ isEdited: true }, hook, sent()), { topic: "play", payload: 1, own: 2 });
      for (const msg of [[sent()], "text", null, { topic: " Heard" }])
        assert.equal(to({ isEdited: false }, hook, msg), undefined);
    }
  });

  it("works the user's own widgets, but gives them no code", () => {
    assert.deepEqual(to("widget", "onSend", sent()), { ...sent(), ui_update: { label: "y" } });
    for (const hook of ["onChange", "onLoad"]) assert.deepEqual(to("widget", hook, { payload: 1 }), { payload: 1 });
    assert.deepEqual(to("open", "onSend", sent()), sent());
  });
});

describe("the content security policy", () => {
  it("leaves room for what the user has put on the dashboard", () => {
    assert.match(contentPolicy({ hasCode: false, hasMedia: false }), /script-src 'self' 'unsafe-eval';.*img-src/);
    assert.doesNotMatch(contentPolicy({ hasCode: false, hasMedia: true }), /default-src|img-src/);
    assert.equal(contentPolicy({ hasCode: true, hasMedia: true }), undefined);
  });
});
