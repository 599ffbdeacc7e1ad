const assert = require("node:assert/strict");
const { writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { decode, encode, ENCODINGS } = require("../../../../dist/lib/audio/drivers/alsa/encodings");
const { cardsIn, otherNamesIn } = require("../../../../dist/lib/audio/drivers/alsa/names");
const { probe } = require("../../../../dist/lib/audio/drivers/alsa/probe");
const { record } = require("../../../../dist/lib/audio/drivers/alsa/streams");
const { scratchFolder } = require("../../../support/scratch");

describe("ALSA", () => {
  for (const [name, hex] of Object.entries({
    S32_LE: "000000c0ffffff7f",
    S32_BE: "c00000007fffffff",
    S24_3LE: "0000c0ffff7f",
    S24_3BE: "c000007fffff",
    S24_LE: "0000c0ffffff7f00",
    FLOAT_LE: "000000bf0000803f",
    S16_LE: "00c0ff7f",
    S16_BE: "c0007fff",
  })) {
    it(`writes and reads ${name}, without wrapping at full scale`, () => {
      const encoding = ENCODINGS.find((one) => one.name === name);
      assert.equal(encode(Float32Array.of(-0.5, 1), encoding).toString("hex"), hex);
      assert.equal(decode(Buffer.from(hex, "hex"), encoding)[0], -0.5);
    });
  }

  it("names a card by its id, and leaves out the plugins", () => {
    assert.deepEqual(cardsIn("card 2: USB [Studio 8], device 0: USB Audio [USB Audio]\n  Subdevices: 1/1\n"), [
      { address: "hw:CARD=USB,DEV=0", name: "Studio 8: USB Audio", isDefault: false },
    ]);
    assert.deepEqual(otherNamesIn("null\n    Discard\ndefault\n    Server\nplughw:CARD=USB,DEV=0\n    Studio 8\n"), [
      { address: "default", name: "Server", isDefault: true },
    ]);
  });

  it("reaches a Raspberry Pi's HDMI output through the stages that pack its samples, which convert nothing", async () => {
    const [hdmi] = cardsIn("card 1: vc4hdmi0 [vc4-hdmi-0], device 0: MAI PCM i2s-hifi-0 [MAI PCM i2s-hifi-0]\n");
    const ask = async (_way, args) =>
      args.includes("--dump-hw-params")
        ? "FORMAT:  S16_LE\nCHANNELS: 2\nRATE: 48000\n"
        : "IEC958 subframe conversion PCM (IEC958_SUBFRAME_LE)\n  rate : 48000\nSlave: Hooks PCM\nSlave: Hardware PCM\n";
    const { address, mayConvert } = await probe(ask, "output", hdmi, 2);
    assert.deepEqual([address, mayConvert], ["hdmi:CARD=vc4hdmi0,DEV=0", false]);
  });

  it("ends a stream when the computer has slept", async () => {
    const [folder, { PATH }] = [scratchFolder(), process.env];
    const script = "#!/bin/sh\necho 'Suspended. Trying resume. Done.' >&2\n";
    writeFileSync(join(folder, "arecord"), script, { mode: 0o755 });
    const setup = { address: "hw:0", encoding: ENCODINGS[0], channels: 2, sampleRate: 48_000 };
    process.env.PATH = folder;
    const cause = new Promise((failed) => record(setup, { failed }));
    process.env.PATH = PATH;
    assert.equal(await cause, "the computer went to sleep");
  });

  const device = { address: "hw:CARD=USB,DEV=0", name: "Studio 8" };

  it("asks for the card's rate that is nearest to the one wanted", async () => {
    const ask = async (_way, args) =>
      args.includes("--dump-hw-params")
        ? "FORMAT:  S16_LE\nCHANNELS: 2\nRATE: [44100 96000]\n"
        : `Hardware PCM\n  rate : ${args[args.indexOf("-r") + 1]}\n`;
    const rateFor = async (wanted) => (await probe(ask, "input", device, 2, wanted)).sampleRate;
    assert.deepEqual([await rateFor(undefined), await rateFor(192_000)], [48_000, 96_000]);
  });

  it("takes the rate that the card grants, and more channels where it cannot give just those wanted", async () => {
    const ask = async (_way, args) => {
      if (args.includes("--dump-hw-params")) return "FORMAT:  S16_LE S24_3LE\nCHANNELS: [2 10]\nRATE: [44100 88200]\n";
      if (!args.join(" ").includes("-c 10")) return "arecord: set_params:1358: Channels count non available\n";
      return "Hardware PCM card 2 'Studio 8' device 0 subdevice 0\nIts setup is:\n  rate         : 44100\n";
    };
    const { encoding, channels, sampleRate, mayConvert } = await probe(ask, "input", device, 4);
    assert.deepEqual([encoding.name, channels, sampleRate, mayConvert], ["S24_3LE", 10, 44_100, false]);
  });

  it("says why a card cannot be opened", async () => {
    const refused = (cause) => probe(async () => `arecord: main:831: audio open error: ${cause}\n`, "input", device);
    await assert.rejects(refused("Device or resource busy"), /"Studio 8" is busy/);
    await assert.rejects(refused("Permission denied"), /group "audio"/);
  });
});
