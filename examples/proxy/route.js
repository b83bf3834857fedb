import { isDeepStrictEqual } from "node:util";
import { Routing } from "./gen/routing.js";

function pairsOf(header = "") {
  return new Map([...new URLSearchParams(header)].filter(([, value]) => value !== ""));
}

/** The keys to route a call by. `frame` is a Buffer with the call's whole first message. */
export function routingKeys(headers, frame) {
  if (frame[0] !== 0) throw new Error("the message is compressed");
  const message = frame.subarray(5, 5 + frame.readUInt32BE(1));
  const keys = pairsOf(Routing[headers[":path"]]?.(message));
  const sent = headers["x-goog-request-params"];
  if (sent !== undefined && !isDeepStrictEqual(pairsOf(sent), keys)) {
    throw new Error("the header does not match the request");
  }
  return keys;
}
