import { type InterceptorOptions, type Metadata, type NextCall, status } from "@grpc/grpc-js";
import { watchLimits } from "../limits.js";
import { HEADER, headerOf, type Route } from "../routes.js";
import {
  type GrpcListener,
  guardStatus,
  reportStatus,
  type StatusGuard,
} from "./grpc-js-status.js";

export type GrpcCall = ReturnType<NextCall>;

export type RoutedState =
  | {
      name: "waiting";
      /** Absent while an interceptor before this one holds `start` back. */
      start?: { metadata: Metadata; listener: GrpcListener };
      /** Present once the header is known. */
      first?: { message: unknown };
      /** What the real call is still to be told. */
      steps: ((call: GrpcCall) => void)[];
    }
  | { name: "open"; call: GrpcCall; guard: StatusGuard | undefined }
  | { name: "ended"; code: status; details: string; call?: GrpcCall };

/** Whoever made a call can catch an error only until its stack unwinds. */
export function watchCaller(): { canCatch: boolean } {
  const caller = { canCatch: true };
  const leave = (): void => {
    caller.canCatch = false;
  };
  // Either may come first.
  process.nextTick(leave);
  void Promise.resolve().then(leave);
  return caller;
}

/**
 * grpc-js sends metadata before it shows a message, so the real call is made only when the first
 * message comes. Making it sooner would not do: it drops any status that precedes its start.
 */
export function routedCall(
  route: Route,
  options: InterceptorOptions,
  nextCall: NextCall,
): GrpcCall {
  const { requestStream, responseStream } = options.method_definition;
  const unwatch = watchLimits(options, (code, details) => end(status[code], details));
  let state: RoutedState = { name: "waiting", steps: [] };
  const caller = watchCaller();

  const report = (listener: GrpcListener, code: status, details: string): void => {
    state = { name: "ended", code, details };
    process.nextTick(() => reportStatus(listener, responseStream, code, details));
  };

  const end = (code: status, details: string): void => {
    if (state.name === "open") state.guard?.expect(code, details);
    if (state.name !== "waiting") return;
    unwatch();
    if (state.start) report(state.start.listener, code, details);
    else state = { name: "ended", code, details };
  };

  const openIfReady = (): void => {
    if (state.name !== "waiting" || !state.start || !state.first) return;
    const { start, first, steps } = state;
    const header = headerOf(route, first.message);
    if (header !== undefined) start.metadata.set(HEADER, header);
    const guard = caller.canCatch
      ? undefined
      : guardStatus(start.listener, responseStream, unwatch);
    if (!guard) unwatch();
    let call: GrpcCall | undefined;
    try {
      call = nextCall(options);
      state = { name: "open", call, guard };
      call.start(start.metadata, guard?.listener ?? start.listener);
    } catch (error) {
      // The client is closed, or a later interceptor threw.
      if (caller.canCatch) throw error;
      unwatch();
      call?.cancelWithStatus(status.CANCELLED, String(error));
      report(start.listener, call ? status.INTERNAL : status.UNAVAILABLE, String(error));
      return;
    }
    for (const step of steps) step(call);
  };

  const tell = (step: (call: GrpcCall) => void, first?: { message: unknown }): void => {
    if (state.name === "open") step(state.call);
    if (state.name !== "waiting") return;
    state.steps.push(step);
    if (first && !state.first) state.first = first;
    openIfReady();
  };

  const realCall = (): GrpcCall | undefined => (state.name === "waiting" ? undefined : state.call);

  const routed: GrpcCall = {
    start(metadata, listener = {}) {
      if (state.name === "ended") report(listener, state.code, state.details);
      if (state.name !== "waiting") return;
      state.start = { metadata: metadata.clone(), listener };
      if (metadata.get(HEADER).length > 0) state.first = { message: undefined };
      openIfReady();
      // A throw from a later write would leave the stream stuck.
      if (requestStream) caller.canCatch = false;
    },
    sendMessageWithContext(context, message) {
      tell((call) => call.sendMessageWithContext(context, message), { message });
      if (state.name === "ended") context.callback?.();
    },
    sendMessage: (message) => routed.sendMessageWithContext({}, message),
    // A single request is still to come: grpc-js lets `halfClose` overtake one that is held back.
    halfClose: () =>
      tell((call) => call.halfClose(), requestStream ? { message: undefined } : undefined),
    startRead: () => tell((call) => call.startRead()),
    cancelWithStatus(code, details) {
      end(code, details);
      if (state.name !== "open") return;
      const { call } = state;
      state = { name: "ended", code, details, call };
      // Before the promises of its start have settled, grpc-js would leave the server's side open.
      void Promise.resolve().then(() =>
        process.nextTick(() => call.cancelWithStatus(code, details)),
      );
    },
    getPeer: () => realCall()?.getPeer() ?? "unknown",
    getAuthContext: () => realCall()?.getAuthContext() ?? null,
  };
  return routed;
}
