const { RecordingReader } = require("../../dist/lib/audio/recordings/reader");

/** Every sample of a take, by channel, as Tutti reads it. */
const samplesOf = (...files) =>
  RecordingReader.play(files, (reader) =>
    Array.from({ length: reader.channels }, (_, channel) => reader.read(channel, 0, new Float32Array(reader.frames))),
  );

module.exports = { samplesOf };
