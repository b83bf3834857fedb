import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

/** One connection through a relay. */
export interface Link {
  client: Socket;
  server: Socket;
  /** While it is set, all bytes are lost, and neither end learns of it. */
  isSilent: boolean;
}

export interface Relay {
  port: number;
  links: Link[];
  /** While it is set, new connections are silent from the start. */
  isDown: boolean;
  /** What a client sends waits in a queue that is emptied at this rate. */
  uplinkBytesPerSecond: number;
  /** Silences the connections that are open now. */
  silence(): void;
  /** The number of connections that the client has not closed. */
  countOpen(): number;
  close(): void;
}

/** A network in front of a loopback port, on which a round trip takes some time. */
export async function startRelay(port: number, roundTripMs = 0): Promise<Relay> {
  const pass = (link: Link, from: Socket, to: Socket): void => {
    let queue = Promise.resolve();
    const later = (act: () => void, length = 0): void => {
      if (link.isSilent) return;
      const arrive = (): void =>
        roundTripMs === 0 ? act() : void sleep(roundTripMs / 2).then(act);
      const rate = from === link.client ? relay.uplinkBytesPerSecond : Infinity;
      if (rate === Infinity) arrive();
      else queue = queue.then(() => sleep((1000 * length) / rate)).then(arrive);
    };
    from.setNoDelay().on("error", () => later(() => to.destroy()));
    from.on("data", (bytes) => {
      // A slow link delivers a large write bit by bit.
      const size = relay.uplinkBytesPerSecond === Infinity ? bytes.length : 16_384;
      for (let at = 0; at < bytes.length; at += size) {
        const piece = bytes.subarray(at, at + size);
        later(() => to.write(piece), piece.length);
      }
    });
    from.on("end", () => later(() => to.end()));
  };
  const listener = createServer({ allowHalfOpen: true }, (client) => {
    const server = connect({ port, host: "127.0.0.1", allowHalfOpen: true });
    const link = { client, server, isSilent: relay.isDown };
    relay.links.push(link);
    pass(link, client, server);
    pass(link, server, client);
  });
  await once(listener.listen(0, "127.0.0.1"), "listening");
  const relay: Relay = {
    port: (listener.address() as AddressInfo).port,
    links: [],
    isDown: false,
    uplinkBytesPerSecond: Infinity,
    silence() {
      for (const link of relay.links) link.isSilent = true;
    },
    countOpen: () =>
      relay.links.filter(({ client }) => !client.readableEnded && !client.destroyed).length,
    close() {
      listener.close();
      for (const { client, server } of relay.links) {
        client.destroy();
        server.destroy();
      }
    },
  };
  return relay;
}
