/** Files laid out as other tools write them, with made-up values. */
const { deflateRawSync, gzipSync } = require("node:zlib");
const { toEdges } = require("../../dist/lib/midi/uart");

function zip(files) {
  const [parts, directory] = [[], []];
  let offset = 0;
  for (const [name, content] of Object.entries(files)) {
    const data = deflateRawSync(content);
    const fields = Buffer.alloc(26);
    fields.writeUInt16LE(20, 0);
    fields.writeUInt16LE(8, 4);
    gzipSync(content).subarray(-8, -4).copy(fields, 10);
    fields.writeUInt32LE(data.length, 14);
    fields.writeUInt32LE(Buffer.byteLength(content), 18);
    fields.writeUInt16LE(name.length, 22);
    const tail = Buffer.alloc(14);
    tail.writeUInt32LE(offset, 10);
    directory.push(Buffer.from("PK\x01\x02\x14\0"), fields, tail, Buffer.from(name));
    parts.push(Buffer.from("PK\x03\x04"), fields, Buffer.from(name), data);
    offset += 30 + name.length + data.length;
  }
  const end = Buffer.alloc(22);
  end.write("PK\x05\x06");
  for (const at of [8, 10]) end.writeUInt16LE(Object.keys(files).length, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(offset, 16);
  return Buffer.concat([...parts, ...directory, end]);
}

/** The levels of a line that rests for 0.2 ms before and after the bytes. */
function sampled(bytes, rate) {
  const edges = toEdges(bytes);
  return Array.from({ length: Math.round(((0.4 + 0.32 * bytes.length) * rate) / 1000) }, (_, sample) =>
    Number(edges.findLast(({ atMs }) => atMs + 0.2 <= (1000 * sample) / rate + 1e-9)?.high ?? true),
  );
}

function alsaLog({ bins, samples = [], summary = "", asked = bins.reduce((all, [, count]) => all + count, 0) }) {
  const rows = bins.map(([from, count]) => {
    const decimals = from.split(".")[1].length;
    return `  ${from} -  ${(Number(from) + 0.1 ** decimals).toFixed(decimals)} ms: ${String(count).padStart(8)} ##\n`;
  });
  return `> alsa-midi-latency-test 0.0.5\n\n> sampling ${asked} midi latency values - please wait ...\n\nsample; latency_ms; latency_ms_worst\n${samples.join("")}\n> done.\n\n> latency distribution:\n...\n${rows.join("")}\n${summary}\n`;
}

module.exports = { alsaLog, sampled, zip };
