/** A song pauses while a measurement has its ports, and then plays on. */
import type { PlayerCommand } from "../../lib/play/player/commands";
import type { Player } from "../../lib/play/player/player";
import type { Message } from "../../lib/play/routing/timed-output";
import type { NodeContext } from "../shared/context";
import { claimsOf, lendPorts } from "../shared/port-claims";

/** Gives the check to make before each command. */
export function lendPlayer(
  context: NodeContext,
  player: Pick<Player<unknown>, "state" | "play" | "pause">,
  follower?: Pick<Player<unknown>, "play" | "pause">,
): (command: PlayerCommand, msg: Message) => void {
  const { node, services } = context;
  let resumes = false;
  lendPorts(context, node.name ? `"${node.name}"` : "A song", {
    isPlaying: () => player.state === "playing",
    lend() {
      if (player.state !== "playing") return;
      resumes = true;
      (follower ?? player).pause();
      for (const id of services.wiring.targetsOf(node.id)) services.stop(id);
    },
    takeBack() {
      if (resumes && (follower || player.state === "paused")) (follower ?? player).play();
      resumes = false;
    },
  });
  return (command, msg) => {
    if (command.do === "pause") resumes = false;
    if (!["play", "open", "read", "seek"].includes(command.do)) return;
    const holder = msg.sweep === undefined && claimsOf(services).holder(services.destinationsOf(node.id));
    if (holder) throw new Error(`"${holder.label}" is measuring on this song's ports. Wait for it, or cancel it.`);
  };
}
