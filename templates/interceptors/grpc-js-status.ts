import { type InterceptingListener, Metadata, type status } from "@grpc/grpc-js";

export type GrpcListener = Partial<InterceptingListener>;

export type StatusGuard = { listener: GrpcListener; expect(code: status, details: string): void };

export function reportStatus(
  listener: GrpcListener,
  responseStream: boolean,
  code: status,
  details: string,
): void {
  // As grpc-js does, and interceptors that retry rely on it.
  if (!responseStream) listener.onReceiveMessage?.(null);
  listener.onReceiveStatus?.({ code, details, metadata: new Metadata() });
}

/**
 * grpc-js drops a status that comes while a later interceptor holds `start` back, and a call that
 * opens late may meet its cancel or deadline just then. If such a call stays silent, this ends it.
 */
export function guardStatus(
  outer: GrpcListener,
  responseStream: boolean,
  unwatch: () => void,
): StatusGuard {
  let state: "silent" | "heard" | "reported" = "silent";
  let timer: ReturnType<typeof setTimeout> | undefined;
  const hear = (): GrpcListener => {
    if (state === "silent") {
      state = "heard";
      clearTimeout(timer);
      unwatch();
    }
    return state === "heard" ? outer : {};
  };
  return {
    listener: {
      onReceiveMetadata: (metadata) => hear().onReceiveMetadata?.(metadata),
      onReceiveMessage: (message) => hear().onReceiveMessage?.(message),
      onReceiveStatus: (result) => hear().onReceiveStatus?.(result),
    },
    expect(code, details) {
      if (state !== "silent" || timer !== undefined) return;
      // Time enough for the real status, which has more to say.
      timer = setTimeout(() => {
        state = "reported";
        unwatch();
        reportStatus(outer, responseStream, code, details);
      }, 20);
    },
  };
}
