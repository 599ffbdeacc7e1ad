const assert = require("node:assert/strict");
const { once } = require("node:events");
const { readdirSync, readFileSync } = require("node:fs");
const { request } = require("node:http");
const { join } = require("node:path");
const { json } = require("node:stream/consumers");
const { withRoomFor } = require("../support/full-disk");
const { longSong } = require("../support/midi");
const { startTutti, until } = require("../support/processes");
const { silence, wav } = require("../support/signals");

const TYPE = { "content-type": "application/octet-stream" };

describe("uploads to the editor", () => {
  let tutti;
  before(async () => (tutti = await startTutti({ flows: [] })));
  after(() => tutti.stop());

  const urlOf = (store, name) => `${tutti.url}/tutti/${store}?name=${name}`;
  const upload = async (store, name, body) =>
    (await fetch(urlOf(store, name), { method: "POST", headers: TYPE, body })).json();
  const filesIn = (store) => readdirSync(join(tutti.data, store));

  /** States a size, and sends only a few bytes. */
  function announce(store, bytes) {
    const sending = request(urlOf(store, "big"), { method: "POST", headers: { ...TYPE, "content-length": bytes } });
    sending.on("error", () => undefined).write("RIFF");
    return sending;
  }

  for (const [store, name, body] of [
    ["songs", "a.mid", longSong(4 * 2 ** 20)],
    ["recordings", "a.wav", Buffer.concat([wav([silence(1)], { dataSize: 0 })], 20 * 2 ** 20)],
  ]) {
    it(`to ${store} say that the disk is full, leave no part behind, and work when there is room`, async () => {
      const refusal = await withRoomFor(100_000, () => upload(store, name, body), tutti.child.pid);
      assert.match(refusal.error, /^Cannot save the .*: the disk has no room/);
      assert.deepEqual(filesIn(store), []);
      assert.deepEqual(await upload(store, name, body), { file: name });
      assert.ok(readFileSync(join(tutti.data, store, name)).equals(body));
    });
  }

  for (const [store, megabytes] of [
    ["songs", 4],
    ["recordings", 4096],
  ]) {
    it(`to ${store} are refused past ${megabytes} MB, before they are sent`, async () => {
      const sending = announce(store, megabytes * 2 ** 20 + 1);
      const [response] = await once(sending, "response");
      assert.match((await json(response)).error, new RegExp(`no larger than ${megabytes} MB`));
      sending.destroy();
    });
  }

  it("take a recording of 4096 MB, and keep nothing of it if it is broken off", async () => {
    const sending = announce("recordings", 2 ** 32);
    const hasDraft = () => filesIn("recordings").some((name) => name.endsWith(".part"));
    await until(hasDraft, "the upload to begin");
    sending.destroy();
    await until(() => !hasDraft(), "its draft to go");
  });
});
