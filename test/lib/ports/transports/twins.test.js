/** Devices of one name, in a copy of the parts of /sys and /dev that Linux makes for them. */
const assert = require("node:assert/strict");
const { mkdirSync, symlinkSync, writeFileSync } = require("node:fs");
const { dirname, join } = require("node:path");
const { PortNames } = require("../../../../dist/lib/ports/transports/os-names");
const { isUsbSerial, listedSerial, twinDoubt } = require("../../../../dist/lib/ports/transports/serial-names");
const { socketOfMidiPort } = require("../../../../dist/lib/ports/transports/usb-sockets");
const { scratchFolder } = require("../../../support/scratch");

const CH340 = "usb-1a86_USB_Serial-if00-port0";
const BY_ID = `/dev/serial/by-id/${CH340}`;
const byPath = (port) => `/dev/serial/by-path/pci-0000:00:14.0-usb-0:1.${port}:1.0-port0`;

function computer(bus = 1) {
  const root = scratchFolder();
  const link = (from, to) => {
    for (const folder of [dirname(from), to]) mkdirSync(join(root, folder), { recursive: true });
    symlinkSync(join(root, to), join(root, from));
  };
  const plug = (entry, port, below, serial) => {
    const device = `/sys/devices/pci0000:00/0000:00:14.0/usb${bus}/${bus}-1/${bus}-1.${port}`;
    link(`/sys/class/${entry}/device`, `${device}/${bus}-1.${port}:1.0/${below}`);
    writeFileSync(join(root, device, "idVendor"), "1a86\n");
    if (serial) writeFileSync(join(root, device, "serial"), serial);
  };
  const board = (tty, port, serial) => {
    plug(`tty/${tty}`, port, tty, serial);
    link(byPath(port), `/dev/${tty}`);
    return { path: `/dev/${tty}`, pnpId: serial ?? CH340, manufacturer: "1a86" };
  };
  return { root, link, board, card: (number, port) => plug(`sound/card${number}`, port, "") };
}

describe("serial boards", () => {
  it("are listed by socket if they are twins, and else by their own name", () => {
    const { root, board } = computer();
    const ports = [board("ttyUSB0", 3), board("ttyUSB1", 2), board("ttyUSB2", 4, "A7"), { path: "/dev/ttyAMA0" }];
    assert.deepEqual(listedSerial(ports, "linux", root), [
      { address: byPath(3), label: "USB socket 1.3: 1a86 (/dev/ttyUSB0)" },
      { address: byPath(2), label: "USB socket 1.2: 1a86 (/dev/ttyUSB1)" },
      { address: "/dev/serial/by-id/A7", label: "USB socket 1.4: 1a86 (/dev/ttyUSB2)" },
      { address: "/dev/ttyAMA0", label: "/dev/ttyAMA0" },
    ]);
  });

  it("are doubted under a stored name once a twin has come", () => {
    const { root, board, link } = computer();
    const alone = board("ttyUSB0", 3);
    link(BY_ID, "/dev/ttyUSB0");
    assert.deepEqual([listedSerial([alone], "linux", root)[0].address, twinDoubt(BY_ID, root)], [BY_ID, undefined]);
    board("ttyUSB1", 2);
    assert.match(twinDoubt(BY_ID, root), /Two boards have the name/);
    assert.equal(twinDoubt(byPath(3), root), undefined);
  });

  it("are on USB or not by what they are, whatever a link calls them", () => {
    const { root, board, link } = computer();
    board("ttyXR0", 3);
    link("/dev/robot", "/dev/ttyXR0");
    link("/tmp/usb-robot", "/dev/pts/4");
    const onUsb = (platform, names, ports = []) => names.map((name) => isUsbSerial(name, ports, platform, root));
    assert.deepEqual(onUsb("linux", ["/dev/robot", "/dev/ttyACM0", "/tmp/usb-robot", "/dev/ttyAMA0"]), [
      true,
      true,
      false,
      false,
    ]);
    assert.deepEqual(onUsb("darwin", ["/dev/cu.wchusbserial1410", "/dev/ttys003"]), [true, false]);
    const windows = ["ACPI\\PNP0501\\1", "USB\\VID_2341&PID_0043\\1", "FTDIBUS\\VID_0403+PID_6001"].map((pnpId, n) => ({
      path: `COM${n + 1}`,
      pnpId,
    }));
    assert.deepEqual(onUsb("win32", ["COM1", "com2", "\\\\.\\COM3"], windows), [false, true, true]);
  });
});

describe("six MIDI devices of one name", () => {
  const NAME = "Talos:Talos MIDI 1";
  /** `ports` are the hub's sockets, in the order in which their devices came up. */
  function start(ports, bus) {
    const { root, card } = computer(bus);
    ports.forEach((port, n) => card(n + 1, port));
    const listed = ports.map((_, n) => `${NAME} ${20 + 4 * n}:0`);
    return new PortNames((name) => socketOfMidiPort(name, root)).update(listed);
  }

  it("are each found in their socket, in whatever order they come up", () => {
    const stored = start([1, 2, 3, 4, 5, 6]).choices();
    assert.equal(stored[1], `${NAME} @ usb-0000:00:14.0-1.2`);
    const [ports, later] = [[4, 6, 1, 5, 2], start([4, 6, 1, 5, 2], 3)];
    assert.deepEqual(
      stored.map((name) => ports[later.find(name)]),
      [1, 2, undefined, 4, 5, 6],
    );
    assert.equal(later.doubt(stored[0]), undefined);
    assert.equal(start([2]).find(stored[1]), 0);
  });

  it("are still found by number, with a doubt, and one alone keeps its plain name", () => {
    const names = start([2, 1]);
    assert.equal(names.find(`${NAME} #2`), 1);
    assert.match(names.doubt(NAME), /may swap places/);
    assert.deepEqual([start([2]).choices(), start([2]).doubt(NAME)], [[NAME], undefined]);
  });
});
