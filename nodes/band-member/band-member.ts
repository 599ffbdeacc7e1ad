import type { NodeAPI } from "node-red";
import { notesOf, playsDrums } from "../../lib/play/band/member";
import { noteName } from "../../lib/midi/names";
import { counted } from "../../lib/base/words";
import { joinBand, membersOf } from "../shared/band";
import { defineNode } from "../shared/define";
import { addBandRoutes } from "./routes";
import { SETTINGS } from "./settings";

export = (RED: NodeAPI): void => {
  addBandRoutes(RED);
  defineNode(RED, "band-member", SETTINGS, (settings, { node, services, reporter }) => {
    joinBand(node, settings);
    return {
      deployed() {
        const member = membersOf(RED, settings.band).members.find((one) => one.node === node);
        const problem = member?.problem();
        if (!member) reporter.status("red", "band is full", "ring");
        else if (problem)
          reporter.status(
            "red",
            services.wiring.targetsOf(node.id).length > 0 ? "check its nodes" : "not wired",
            "ring",
          );
        else {
          const setup = member.setup();
          const notes = notesOf(setup.robot);
          const range = `${noteName(notes[0] ?? 0)} to ${noteName(notes.at(-1) ?? 0)}`;
          const isSynth = setup.robot.kind === "synth";
          reporter.status(
            "grey",
            isSynth ? "any note" : playsDrums(setup) ? counted(notes.length, "drum") : range,
            "ring",
          );
        }
      },
      input: (msg) => node.send(msg),
    };
  });
};
