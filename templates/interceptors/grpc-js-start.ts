import { type InterceptingListener, Metadata, type NextCall, type status } from "@grpc/grpc-js";
import { afterCallStart } from "../limits.js";

/** `getAuthContext` came with grpc-js 1.14. */
export type GrpcCall = Omit<ReturnType<NextCall>, "getAuthContext"> & {
  getAuthContext?(): unknown;
};

export type GrpcListener = Partial<InterceptingListener>;

export type LateStart = {
  /** Whether `start` has passed all later interceptors. From then on, grpc-js ends the call. */
  hasStarted(): boolean;
  /** Cancels a call that has not started, and makes sure that it gets a status. */
  abandon(code: status, details: string): void;
};

/**
 * Starts a call whose `start` was held back for its first message. If a later interceptor now holds
 * it back too, a cancel or the deadline can come before it, where it would have come after it
 * without our wait. grpc-js would drop that status, and the call would hang.
 */
export function startLate(
  call: GrpcCall,
  metadata: Metadata,
  listener: GrpcListener,
  responseStream: boolean,
  onEnd: () => void,
): LateStart {
  let target = listener;
  const untilEnd: InterceptingListener = {
    onReceiveMetadata: (headers) => target.onReceiveMetadata?.(headers),
    onReceiveMessage: (message) => target.onReceiveMessage?.(message),
    onReceiveStatus(result) {
      const last = target;
      target = {};
      onEnd();
      last.onReceiveStatus?.(result);
    },
  };
  call.start(metadata, untilEnd);
  // Until a call has started, its peer is the channel's target (`ResolvingCall.getPeer`).
  const peerBefore = call.getPeer();
  const hasStarted = (): boolean => peerBefore === "unknown" || call.getPeer() !== peerBefore;
  const abandon = (code: status, details: string): void => {
    const isDropped = !hasStarted();
    call.cancelWithStatus(code, details);
    // A status from grpc-js would come just before this one, and so win.
    if (isDropped) process.nextTick(() => reportStatus(untilEnd, responseStream, code, details));
  };
  return {
    hasStarted,
    abandon: (code, details) => afterCallStart(() => abandon(code, details), hasStarted),
  };
}

/** Ends a call for its listener, as grpc-js would. */
export function reportStatus(
  listener: GrpcListener,
  responseStream: boolean,
  code: status,
  details: string,
): void {
  // grpc-js gives a failed unary call a null message, and interceptors that retry rely on that
  // (`BaseUnaryInterceptingCall` in client-interceptors.ts).
  if (!responseStream) listener.onReceiveMessage?.(null);
  listener.onReceiveStatus?.({ code, details, metadata: new Metadata() });
}
