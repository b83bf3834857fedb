import { status } from "@grpc/grpc-js";
import { expect, test } from "vitest";
import { clientsOfInit, converse, niceGrpcClient } from "./clients.js";
import { withEmulator } from "./emulators.js";

const clientsOf = {
  connect: () => clientsOfInit("pubsub"),
  "nice-grpc": () => ({
    publisher: niceGrpcClient("pubsub", "Publisher"),
    subscriber: niceGrpcClient("pubsub", "Subscriber"),
  }),
};

withEmulator("PUBSUB", () => {
  test.each(Object.keys(clientsOf))("%s publishes, and pulls by a stream", async (library) => {
    const { publisher, subscriber } = clientsOf[library]();
    const topic = `projects/p/topics/${library}`;
    const subscription = `projects/p/subscriptions/${library}`;
    await expect(publisher.getTopic({ topic })).rejects.toMatchObject({ code: status.NOT_FOUND });
    await publisher.createTopic({ name: topic });
    await subscriber.createSubscription({ name: subscription, topic });

    const texts = ["first", "é😀", "x".repeat(200_000)];
    await publisher.publish({
      topic,
      messages: texts.map((text) => ({ data: Buffer.from(text) })),
    });
    const received = [];
    await converse(
      subscriber.streamingPull,
      { subscription, streamAckDeadlineSeconds: 60 },
      ({ receivedMessages }) => received.push(...receivedMessages) >= texts.length,
    );
    const pulled = received.map(({ message }) => Buffer.from(message.data).toString());
    expect(pulled.sort()).toEqual(texts.sort());
  });
});
