import { type Endpoint, endpointText } from "../network-address";
import type { OpenUdp, UdpEvents, UdpSocket } from "./udp";

interface Shared<User> {
  users: Set<User>;
  socket: Promise<UdpSocket>;
}

/** Only one socket can listen at an address, so ports that differ only in their pattern share it. */
export class SharedListeners<User extends UdpEvents> {
  private readonly shared = new Map<string, Shared<User>>();

  constructor(private readonly open: OpenUdp) {}

  usersAt(endpoint: Endpoint): User[] {
    return [...(this.shared.get(endpointText(endpoint))?.users ?? [])];
  }

  async listen(endpoint: Endpoint, user: User): Promise<UdpSocket> {
    const key = endpointText(endpoint);
    const { users, socket } = this.shared.get(key) ?? this.start(endpoint);
    users.add(user);
    const isLastToLeave = (): boolean => users.delete(user) && users.size === 0 && this.shared.delete(key);
    const opened = await socket.catch((error: unknown) => {
      isLastToLeave();
      throw error;
    });
    return { ...opened, close: () => (isLastToLeave() ? opened.close() : Promise.resolve()) };
  }

  private start(endpoint: Endpoint): Shared<User> {
    const users = new Set<User>();
    const socket = this.open(endpoint, "in", {
      packet: (packet) => users.forEach((user) => user.packet(packet)),
      undelivered: (reason) => users.forEach((user) => user.undelivered(reason)),
      lost: (error) => users.forEach((user) => user.lost(error)),
    });
    this.shared.set(endpointText(endpoint), { users, socket });
    return { users, socket };
  }
}
