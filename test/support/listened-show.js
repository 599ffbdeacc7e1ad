/** A show on a virtual clock, heard through a sound card that the listening takes for a real one. */
const { mkdirSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { ListeningSession } = require("../../dist/lib/app/show/listening/session");
const { seededNormal } = require("../../dist/lib/base/random");
const { BandMicrophone } = require("../../dist/lib/sim/audio/band-microphone");
const { createDevice } = require("../../dist/lib/sim/devices/transport");
const { chainOf, keyed, STRINGS } = require("./band");
const { songFile } = require("./midi");
const { scratchFolder } = require("./scratch");

/** The card delivers a block this often, each held up by the computer for a while of its own. */
const [BLOCK_MS, HELD_UP_MS] = [100, 15];

/** A gallery's microphone. Set `isUnplugged`, `isMissing` or `noise` while it runs. */
class Gallery {
  /** Adds to a block of samples. */
  noise = undefined;
  isUnplugged = false;
  isMissing = false;
  streams = 0;
  openStreams = 0;
  /** The processor's time that the listening took, apart from the simulation's. */
  listenedMs = 0;
  /** What the open stream hears. */
  room = undefined;
  #normal = seededNormal(5);

  constructor(flow) {
    this.flow = flow;
  }

  /** The listening is given only samples. */
  open = (report) => {
    const { clock } = this.flow();
    const card = {};
    const session = new ListeningSession({
      clock,
      system: () => this.#system(clock, card),
      report: (told) => queueMicrotask(() => report(told)),
    });
    return {
      request: (request) => {
        if (request.type === "start") card.settings = request.source.card;
        const source = { kind: "live", card: { input: "" }, input: 0 };
        this.#timed(() => session.request({ ...request, source, actions: [] }));
      },
      close: () => session.close(),
    };
  };

  #timed(work) {
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    this.listenedMs += (user + system) / 1000;
  }

  #system(clock, card) {
    const { sampleRate, cardMs, seed } = card.settings;
    const record = (events) => {
      // Each stream has a latency of its own.
      const settings = {
        ...card.settings,
        cardMs: cardMs + 17 * (this.streams++ % 3),
        seed: seed + 1e5 * this.streams,
      };
      let [cancel, untilMs] = [undefined, clock.nowMs()];
      const room = (this.room = new BandMicrophone(settings, untilMs));
      const deliver = () => {
        untilMs += BLOCK_MS;
        cancel = clock.setTimer(untilMs + BLOCK_MS + HELD_UP_MS * this.#normal() ** 2, deliver);
        if (this.isMissing) return events.failed("No such device");
        const block = room.read(untilMs);
        this.noise?.(block, sampleRate);
        if (this.isUnplugged) for (let i = 0; i < block.length; i++) block[i] = 1e-4 * this.#normal();
        this.#timed(() => events.samples(block));
      };
      cancel = clock.setTimer(clock.nowMs() + BLOCK_MS, deliver);
      this.openStreams++;
      return () => {
        this.openStreams--;
        this.room = undefined;
        cancel();
      };
    };
    return {
      devices: async () => (this.isMissing ? [] : [{ address: "card", name: "Card", isDefault: true }]),
      input: async () => ({ sampleRate, channels: 1, record }),
    };
  }
}

/** So many claps a second, each a burst of noise that dies in a few ms. `level` is a clap's peak. */
function applause(level = 0.15, perSecond = 150) {
  const normal = seededNormal(11);
  let [envelope, wait] = [0, 0];
  return (block, sampleRate) => {
    const keep = Math.exp(-1000 / (6 * sampleRate));
    for (let i = 0; i < block.length; i++) {
      if (wait-- <= 0) [envelope, wait] = [envelope + Math.abs(normal()), (sampleRate / perSecond) * normal() ** 2];
      block[i] += (level / 3) * (envelope *= keep) * normal();
    }
  };
}

/** Three voices: buzzes that glide in pitch, in syllables. `level` is about each one's peak. */
function talk(level = 0.02) {
  const normal = seededNormal(12);
  const voices = [110, 150, 210].map((hz) => ({ hz, phase: 0, at: 0, length: 0, low: 0 }));
  return (block, sampleRate) => {
    for (const voice of voices)
      for (let i = 0; i < block.length; i++) {
        if (voice.at++ >= voice.length) {
          const length = sampleRate * (0.12 + 0.1 * Math.abs(normal()));
          Object.assign(voice, { at: 0, length, gain: Math.max(0, 0.6 + 0.6 * normal()), glide: 0.15 * normal() });
        }
        const share = voice.at / voice.length;
        voice.phase = (voice.phase + (voice.hz * (1 + voice.glide * (1 - share))) / sampleRate) % 1;
        voice.low += (6000 / sampleRate) * (2 * voice.phase - 1 + 0.2 * normal() - voice.low);
        block[i] += level * voice.gain * Math.sin(Math.PI * share) * voice.low;
      }
  };
}

/**
 * `chains` are the band's nodes. What each robot does can be changed as it plays, by its address: `lateMs` is a function
 * of the time, and `isDead` one of what it would have done.
 */
async function listenedShow(
  load,
  chains,
  { song, folder = scratchFolder(), sampleRate = 24_000, seed = 1, listens = true } = {},
) {
  const robots = new Proxy({}, { get: (all, address) => (all[address] ??= {}) });
  const device = (port) => {
    const own = createDevice(port);
    return {
      receive(bytes, arrivalMs) {
        const { lateMs, isDead } = robots[port.address];
        const response = own.receive(bytes, arrivalMs + (lateMs?.(arrivalMs) ?? 0));
        if (response.soundsAtMs && isDead?.(response.action)) return {};
        if (response.action) gallery.room?.add(port.address, response.action);
        return response;
      },
    };
  };
  const nodes = [
    ...chains,
    { id: "show", type: "show-control", microphone: listens ? "card" : "", wires: [["page"]] },
    { id: "page", type: "helper" },
    {
      id: "card",
      type: "audio-device",
      rig: "microphones",
      parameters: { sampleRate, seed, clockPpm: 120, cardMs: 63 },
    },
  ];
  mkdirSync(join(folder, "songs"), { recursive: true });
  if (song) writeFileSync(join(folder, "songs", "song.mid"), song);
  const gallery = new Gallery(() => flow);
  const flow = await load(nodes, { folder, device, openListening: gallery.open });
  let state;
  const updates = () => flow.received("page").flatMap(({ topic, payload }) => (topic === "show/update" ? payload : []));
  const show = {
    flow,
    nodes,
    folder,
    robots,
    gallery,
    state: () => (state = updates().findLast((update) => update.state)?.state ?? state),
    listening: () => show.state().listening,
    member: (id) => show.listening().members.find((member) => member.id === id),
    faults: () => show.state().faults.map(({ what }) => what),
    /** Every fault that the page has been told of. */
    everFaults: () => [...new Set(updates().flatMap((update) => update.state?.faults.map(({ what }) => what) ?? []))],
    heard: () => updates().flatMap(({ points }) => points.filter(({ evidence }) => evidence === "heard")),
    async ask(topic, payload, waitMs = 50) {
      await flow.send("show", { topic, payload });
      await flow.advance(waitMs);
    },
    /** Gives how long it took, or Infinity. */
    async until(isSo, longestMs) {
      for (let ms = 0; ms <= longestMs; ms += 100, await flow.advance(100)) if (isSo()) return ms;
      return Infinity;
    },
  };
  await show.ask("set", { restSeconds: 0 });
  if (song) {
    await show.ask("remove", { file: "demo" });
    await show.ask("add", { file: "song.mid" });
  }
  return show;
}

/** MechBass, DrumBot and a glockenspiel. `scatterMs` is how far the first and last differ from strike to strike. */
const trio = (scatterMs) =>
  [
    ...chainOf("bass", STRINGS, "mechbass"),
    ...chainOf("drums", { type: "drumbot-map" }, "drumbot"),
    ...chainOf("bells", keyed("glockenspiel"), "glockenspiel"),
  ].map((node) => (node.address && scatterMs !== undefined ? { ...node, scatterMs, keyScatterMs: scatterMs } : node));

/** Sixteen bars in which bass, drums and tune strike together, every 400 ms. */
function trioSong() {
  const bass = [33, 45, 40, 43, 36, 48, 43, 40, 38, 50, 45, 41, 40, 47, 44, 40];
  const tune = [81, 84, 88, 86, 84, 91, 88, 79, 86, 89, 93];
  const rows = Array.from({ length: 128 }, (_, beat) => {
    const [atMs, low, high] = [400 * beat, bass[beat % bass.length], tune[beat % tune.length]];
    return [
      [atMs, 0x91, low, 100],
      [atMs + 200, 0x81, low, 0],
      [atMs, 0x90, high, 100],
      [atMs + 200, 0x80, high, 0],
      [atMs, 0x99, [36, 42, 38, 42][beat % 4], 100],
    ];
  });
  return songFile([[0, 0xc1, 33], [0, 0xc0, 9], ...rows.flat()]);
}

/** For each note from `fromMs` on, how far it sounded from the furthest of the other robots' notes that go with it. */
function gapsMs(flow, addresses, fromMs = 0) {
  const times = addresses.map((address) => flow.strikes(address).map(({ soundsAtMs }) => soundsAtMs));
  return times.flatMap((own) =>
    own.flatMap((ms) => {
      const others = times.flatMap((other) => (other === own ? [] : other.filter((one) => Math.abs(one - ms) < 150)));
      return ms >= fromMs && others.length > 0 ? Math.max(...others.map((other) => Math.abs(other - ms))) : [];
    }),
  );
}

module.exports = { applause, gapsMs, listenedShow, talk, trio, trioSong };
