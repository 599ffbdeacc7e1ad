const assert = require("node:assert/strict");
const { readdirSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { chainOf, keyed, STRINGS } = require("../support/band");
const { applause, gapsMs, listenedShow, talk, trio, trioSong } = require("../support/listened-show");
const { near, songFile } = require("../support/midi");
const { virtualFlows } = require("../support/virtual-flow");

const SONG = { song: trioSong(), sampleRate: 22_050 };
const bells = (id = "bells") => chainOf(id, keyed("glockenspiel"), "glockenspiel");
const middle = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const corrections = (show) => show.listening().members.map(({ correctionMs }) => correctionMs);
const findings = (show) => show.listening().check.findings.map(({ text }) => text);

/** `notes` over and over, for a minute. */
const line = (channel, notes, everyMs, fromMs = 0) =>
  Array.from({ length: 60_000 / everyMs }, (_, beat) => [
    [fromMs + beat * everyMs, 0x8f + channel, notes[beat % notes.length], 100],
    [fromMs + (beat + 0.5) * everyMs, 0x7f + channel, notes[beat % notes.length], 0],
  ]).flat();

describe("a show that listens", function () {
  this.timeout(120_000);
  const load = virtualFlows();

  async function playing(band, options, forMs = 0) {
    const show = await listenedShow(load, band, options);
    await show.ask("play");
    await show.flow.finishWork();
    await show.flow.advance(forMs);
    return show;
  }

  async function check(show) {
    await show.ask("check");
    assert.equal(show.listening().state, "checking");
    return show.until(() => show.listening().check, 40_000);
  }

  it("pulls a worn robot back while visitors talk, and keeps only figures", async () => {
    const show = await playing(trio(0.5), SONG, 14_000);
    show.gallery.noise = talk(0.004);
    assert.deepEqual(corrections(show), [0, 0, 0]);
    await show.ask("wear", { instrument: "bass", ms: 25 }, 8000);
    const wornMs = middle(gapsMs(show.flow, ["mechbass", "drumbot"], show.flow.clock.nowMs() - 4000));
    assert.ok(wornMs > 18, `It was only ${wornMs} ms out.`);
    await show.flow.advance(24_000);
    assert.ok(middle(gapsMs(show.flow, ["mechbass", "drumbot"], show.flow.clock.nowMs() - 3000)) < 4);
    near(show.member("bass").correctionMs, -25, 4);
    assert.match(show.member("bass").status, /^In time, sent 2\d ms sooner/);
    assert.ok(show.heard().some(({ instrument, errorMs }) => instrument === "bass" && errorMs > 20));
    assert.deepEqual([show.everFaults(), show.flow.errors], [[], []]);

    await show.ask("listen", { corrects: false }, 4000);
    assert.deepEqual(corrections(show), [0, 0, 0]);
    await show.ask("stop", "", 5000);
    assert.deepEqual([show.gallery.openStreams, show.flow.clock.timers], [0, 0]);
    const files = readdirSync(show.folder).filter((name) => !name.startsWith("."));
    assert.deepEqual(files.sort(), ["show-listening.json", "show.json", "songs"]);
    const stored = JSON.parse(readFileSync(join(show.folder, "show-listening.json"), "utf8"));
    assert.deepEqual([stored.version, stored.corrects, stored.instruments.length], [1, false, 3]);
  });

  it("holds still and says why through applause, an unplugged microphone and a lost card", async () => {
    const show = await playing(trio(0.5), SONG, 14_000);
    const { gallery, flow } = show;
    gallery.noise = applause();
    await flow.advance(3000);
    await show.ask("wear", { instrument: "bass", ms: 25 }, 9000);
    assert.match(show.listening().status, /too loud/);
    assert.deepEqual(show.faults(), []);
    Object.assign(gallery, { noise: undefined, isUnplugged: true });
    await flow.advance(8000);
    assert.match(show.listening().status, /may be unplugged/);
    gallery.isMissing = true;
    await flow.advance(1000);
    assert.match(show.listening().status, /"Card" failed/);
    assert.deepEqual([show.listening().state, corrections(show)], ["holding", [0, 0, 0]]);
    assert.deepEqual(show.everFaults(), ["The microphone does not hear the band."]);
    Object.assign(gallery, { isMissing: false, isUnplugged: false });
    assert.ok((await show.until(() => show.member("bass").correctionMs < 0, 40_000)) < Infinity);
    assert.deepEqual([show.faults(), corrections(show).slice(1)], [[], [0, 0]]);
  });

  for (const [address, fault] of [
    ["mechbass", "MechBass has gone silent."],
    ["drumbot", "DrumBot has gone silent."],
    ["glockenspiel", "Glockenspiel has gone silent."],
  ])
    it(`tells within 20 notes that ${fault}`, async () => {
      const parts = [line(2, [33, 45, 40, 43], 500), line(1, [84, 88, 91], 1000), line(10, [36, 42, 38, 42], 250)];
      const show = await playing(trio(), { song: songFile([[0, 0xc1, 33], [0, 0xc0, 9], ...parts.flat()]) }, 16_000);
      const lostMs = [];
      show.robots[address].isDead = ({ atMs }) => lostMs.push(atMs) > 0;
      await show.until(() => show.faults().length > 0, 20_000);
      const lost = lostMs.filter((ms) => ms <= show.flow.clock.nowMs()).length;
      await show.flow.advance(4000);
      assert.deepEqual(show.faults(), [fault]);
      assert.ok(lost <= 20, `It took ${lost} notes.`);
      assert.match(show.flow.errors.join(), /gone silent/);
    });

  it("finds a lone instrument's dead key, and plays round it until told not to, over a restart too", async () => {
    const song = songFile([[0, 0xc0, 9], ...line(1, [84, 88, 91], 250)]);
    let show = await playing(bells(), { song }, 8000);
    let lost = 0;
    show.robots.glockenspiel.isDead = ({ note }) => note === 88 && ++lost > 0;
    await show.until(() => show.faults().length > 0, 20_000);
    assert.deepEqual([show.faults(), lost <= 20], [["Glockenspiel makes no sound on E6."], true]);
    await show.ask("avoid", { instrument: "bells", on: true }, 1000);
    const before = lost;
    await show.flow.advance(5000);
    assert.deepEqual([lost, show.faults(), corrections(show)], [before, [], [0]]);

    show = await playing(bells(), { folder: show.folder }, 3000);
    const struck = () => new Set(show.flow.strikes("glockenspiel").map(({ bytes }) => bytes[1]));
    assert.deepEqual([show.member("bells").avoided, struck().has(88), struck().has(100)], ["E6", false, true]);
    await show.ask("avoid", { instrument: "bells", on: false }, 3000);
    assert.ok(struck().has(88));
  });

  it("moves neither of two instruments that double a part", async () => {
    const band = [...bells(), ...chainOf("piano", keyed("piano"), "piano")];
    const show = await listenedShow(load, band, { song: songFile([[0, 0xc0, 9], ...line(1, [84, 88, 91, 86], 300)]) });
    await show.ask("assign", { file: "song.mid", channel: 1, player: "bells", doublers: ["piano"] });
    await show.ask("wear", { instrument: "piano", ms: 30 });
    await show.ask("play", "", 20_000);
    assert.deepEqual([corrections(show), show.everFaults(), show.heard()], [[0, 0], [], []]);
    assert.match(show.member("piano").status, /doubles another/);
  });

  it("corrects no further than its bound, and then calls the attendant", async () => {
    const band = [...bells(), ...chainOf("drums", { type: "drumbot-map" }, "drumbot")];
    const song = songFile([[0, 0xc0, 9], ...line(1, [84, 88, 91], 400), ...line(10, [36, 38], 400, 200)]);
    const show = await playing(band, { song }, 13_000);
    await show.ask("wear", { instrument: "bells", ms: 75 }, 44_000);
    assert.deepEqual(corrections(show), [-60, 0]);
    assert.deepEqual(show.everFaults(), ["Glockenspiel has drifted too far to be kept in time."]);
  });

  describe("in a sound check", () => {
    it("says in under 30 s who is late, what is silent and what has changed, and sets the trims", async () => {
      const show = await listenedShow(load, trio());
      assert.ok((await check(show)) < 30_000);
      assert.equal(show.listening().check.headline, "The band is in time, and everything sounded.");
      await show.ask("wear", { instrument: "drums", ms: 20 });
      show.robots.mechbass.isDead = ({ string }) => string === 2;
      await check(show);
      const [bass, drums, glockenspiel] = findings(show);
      assert.match(bass, /Nothing was heard of string 3\. Since the last check, string 3 went silent/);
      assert.match(drums, /^DrumBot is (1[789]|2[012]) ms late\. Since the last check, it has become \d\d ms slower/);
      assert.equal(glockenspiel, "Glockenspiel is in time. No change since the last check.");
      await show.ask("trim");
      near(show.state().cards.drums.trimMs, -20, 3);

      await show.ask("avoid", { instrument: "bass", on: true });
      const sent = show.flow.bytes("mechbass").length;
      await check(show);
      assert.equal(show.listening().check.headline, "The band is in time, and everything sounded.");
      const statuses = new Set(show.flow.bytes("mechbass").map(([status], index) => index >= sent && status));
      assert.deepEqual(
        [0x90, 0x91, 0x92, 0x93].map((status) => statuses.has(status)),
        [true, true, false, true],
      );
    });

    it("runs by itself before opening time, if it is asked to", async () => {
      const { Date: RealDate } = globalThis;
      const show = await listenedShow(load, bells());
      const aheadMs = new RealDate(2025, 0, 6, 8, 53).getTime() - show.flow.clock.nowMs();
      globalThis.Date = class extends RealDate {
        constructor(...given) {
          super(...(given.length > 0 ? given : [show.flow.clock.nowMs() + aheadMs]));
        }
      };
      try {
        await show.ask("set", { hours: { enabled: true, opens: "09:00", closes: "17:00", days: [1] } });
        await show.ask("listen", { checksBeforeOpening: true });
        near(await show.until(() => show.listening().state === "checking", 180_000), 120_000, 1000);
        await show.flow.advance(20_000);
        assert.deepEqual([findings(show), show.state().phase], [["Glockenspiel was heard."], "stopped"]);
      } finally {
        globalThis.Date = RealDate;
      }
    });

    it("tells two string robots apart", async () => {
      const talos = [1, 2, 3, 4, 5, 6].flatMap((string) => [
        { id: `out${string}`, type: "midi-out", port: `port${string}`, channels: String(string) },
        { id: `port${string}`, type: "midi-port", kind: "simulated", address: `talos-${string}` },
      ]);
      const [member, dispatcher, wait] = chainOf("guitar", { ...STRINGS, profile: "talos" }, "");
      wait.wires = [talos.flatMap(({ id, port }) => (port ? id : []))];
      const show = await listenedShow(load, [
        ...chainOf("bass", STRINGS, "mechbass"),
        member,
        dispatcher,
        wait,
        ...talos,
      ]);
      await show.ask("wear", { instrument: "guitar", ms: 40 });
      await check(show);
      assert.match(findings(show).join(" "), /^MechBass is in time\. Azure Talos is (3[5-9]|4[0-5]) ms late\.$/);
    });

    it("changes nothing if it cannot hear or is stopped, and lets the song go on", async () => {
      const show = await playing(bells(), {}, 1000);
      for (const [change, why] of [
        [{ isUnplugged: true }, /may be unplugged/],
        [{ isUnplugged: false, noise: applause(0.5) }, /too loud/],
        [{ isMissing: true }, /no audio input/],
      ]) {
        Object.assign(show.gallery, change);
        await show.ask("check");
        await show.until(() => show.listening().check, 40_000);
        assert.match(show.listening().check.headline, why);
        assert.deepEqual([findings(show), show.state().phase], [[], "playing"]);
      }
      show.gallery.isMissing = false;
      await show.ask("check", "", 3000);
      await show.ask("stop", "", 1000);
      const struck = show.flow.strikes("glockenspiel").length;
      await show.ask("trim", "", 5000);
      assert.match(show.flow.errors.at(-1), /no trims to set/);
      assert.deepEqual(
        [show.state().phase, show.flow.strikes("glockenspiel").length, show.gallery.openStreams],
        ["stopped", struck, 0],
      );
    });
  });
});
