import {
  InterceptingCall,
  type InterceptingListener,
  type Interceptor,
  type InterceptorOptions,
  Metadata,
  type NextCall,
  propagate,
  status,
} from "@grpc/grpc-js";
import { onDeadline } from "../deadline.js";
import { HEADER, type Route, type Routes } from "../routes.js";

export function grpcJsInterceptor(routes: Routes): Interceptor {
  return (options, nextCall) => {
    const route = routes[options.method_definition.path];
    return new InterceptingCall(route ? routedCall(route, options, nextCall) : nextCall(options));
  };
}

export type GrpcCall = ReturnType<NextCall>;

/**
 * grpc-js sends metadata before it shows a message, so the real call is made only when the first
 * message comes. Making it sooner would not do: it drops any status that precedes its start.
 */
export function routedCall(
  route: Route,
  options: InterceptorOptions,
  nextCall: NextCall,
): GrpcCall {
  let call: GrpcCall | undefined;
  let waiting: { metadata: Metadata; listener: Partial<InterceptingListener> } | undefined;
  let ended: { code: status; details: string } | undefined;
  let wantsRead = false;
  let unwatch = (): void => {};

  const end = (code: status, details: string): void => {
    ended = ended ?? { code, details };
    const listener = waiting?.listener;
    waiting = undefined;
    unwatch();
    void Promise.resolve().then(() => {
      listener?.onReceiveStatus?.({ code, details, metadata: new Metadata() });
    });
  };

  const open = (header: string | undefined): void => {
    if (waiting === undefined) return;
    try {
      call = nextCall(options);
    } catch (error) {
      if (!options.method_definition.requestStream) throw error;
      // The client was closed during the wait, and a stream has nobody to catch a throw.
      end(status.UNAVAILABLE, String(error));
      return;
    }
    const { metadata, listener } = waiting;
    if (header !== undefined) metadata.set(HEADER, header);
    waiting = undefined;
    unwatch();
    call.start(metadata, listener);
    if (wantsRead) call.startRead();
  };

  const routed: GrpcCall = {
    start(metadata, listener = {}) {
      waiting = { metadata: metadata.clone(), listener };
      if (ended) end(ended.code, ended.details);
      else if (metadata.get(HEADER).length > 0) open(undefined);
      else if (options.method_definition.requestStream) unwatch = watchLimits(options, end);
    },
    sendMessageWithContext(context, message) {
      if (waiting) open(message ? route(message as never) : undefined);
      if (call) call.sendMessageWithContext(context, message);
      else context.callback?.();
    },
    sendMessage: (message) => routed.sendMessageWithContext({}, message),
    halfClose() {
      open(undefined);
      call?.halfClose();
    },
    startRead() {
      wantsRead = true;
      call?.startRead();
    },
    cancelWithStatus: (code, details) =>
      call ? call.cancelWithStatus(code, details) : end(code, details),
    getPeer: () => call?.getPeer() ?? "unknown",
    getAuthContext: () => call?.getAuthContext() ?? null,
  };
  return routed;
}

/** Stands in for grpc-js in watching a call's deadline and parent. Returns how to stop. */
export function watchLimits(
  { deadline = Infinity, parent, propagate_flags: flags = propagate.DEFAULTS }: InterceptorOptions,
  end: (code: status, details: string) => void,
): () => void {
  const inherited = parent && flags & propagate.DEADLINE ? parent.getDeadline() : Infinity;
  const stopTimer = onDeadline(Math.min(Number(deadline), Number(inherited)), () =>
    end(status.DEADLINE_EXCEEDED, "Deadline exceeded before the first message"),
  );
  const cancel = (): void => end(status.CANCELLED, "Cancelled by parent call");
  const events: NodeJS.EventEmitter | undefined = parent;
  if (flags & propagate.CANCELLATION) events?.on("cancelled", cancel);
  return () => {
    stopTimer();
    events?.off("cancelled", cancel);
  };
}
