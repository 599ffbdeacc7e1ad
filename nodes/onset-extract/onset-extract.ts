import { setImmediate as nextTurn } from "node:timers/promises";
import type { NodeAPI } from "node-red";
import { checkMarkerCount, type OnsetTrack } from "../../lib/audio/export/markers";
import { needRecording } from "../../lib/audio/recordings/recording";
import { TRACKS, withMethod } from "../../lib/audio/detectors/tracks";
import { CHANNELS, TRACK_METHODS } from "../../lib/measure/experiments/stated-takes";
import { joinPages } from "../../lib/measure/pairing/messages";
import { parse } from "../../lib/base/schema";
import { sum } from "../../lib/base/numbers";
import { inDataFolder } from "../shared/folders";
import { defineLabNode } from "../shared/lab";
import { SETTINGS } from "./settings";
import { statusOf } from "./status";

export = (RED: NodeAPI): void => {
  defineLabNode(RED, "onset-extract", SETTINGS, (settings, { node, inTurn, finished }) => ({
    input: (msg) =>
      inTurn(async ({ job, signal }) => {
        const channels = new Map(Object.entries(parse(CHANNELS, msg.trackChannels ?? {})));
        const methods = new Map(Object.entries(parse(TRACK_METHODS, msg.trackMethods ?? {})));
        const wanted = (msg.tracks === undefined ? settings.tracks : parse(TRACKS, msg.tracks)).map((track) => ({
          ...withMethod(track, methods.get(track.name)),
          channel: channels.get(track.name) ?? track.channel,
        }));
        const { recording, tracks } = await job("searching", "extract", {
          recording: needRecording(msg.payload),
          tracks: wanted,
        });
        const events: [string, { onsets: number[]; offsets: number[] }][] = [];
        for (const { detection, onsets, offsets } of tracks) {
          const reason = detection.count === 0 && { reason: detection.note };
          events.push([
            detection.name,
            { onsets: joinPages(onsets.splice(0)), offsets: joinPages(offsets.splice(0)), ...reason },
          ]);
          await nextTurn();
        }
        signal.throwIfAborted();
        const detections = tracks.map(({ detection }) => detection);
        const save = async (): Promise<void> => {
          checkMarkerCount(sum(detections.map(({ count }) => count)));
          const marked = events.map(([name, { onsets }]): OnsetTrack => ({ name, onsets }));
          msg.exported = await job("saving", "saveOnsets", {
            recording,
            tracks: marked,
            folder: inDataFolder(RED, "exports"),
          });
        };
        // The onsets are sent even if they cannot be saved.
        const failure = settings.saveMarkers && (await save().catch((error: unknown) => error as Error));
        signal.throwIfAborted();
        finished(
          statusOf(
            detections.map(({ count }) => count),
            recording.simulated,
          ),
          detections.flatMap(({ note }) => note ?? []),
        );
        node.send(Object.assign(msg, { payload: Object.fromEntries(events), recording, detections }));
        if (failure) throw failure;
      }),
  }));
};
