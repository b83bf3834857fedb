import { AsyncResource } from "node:async_hooks";
import {
  type InterceptingCall,
  type InterceptorOptions,
  type Metadata,
  type NextCall,
  status,
} from "@grpc/grpc-js";
import {
  type EndCall,
  followClock,
  type StopWatching,
  watchDeadline,
  watchParent,
} from "../limits.js";
import { HEADER, type HeaderOf, joinValues, type Route } from "../routes.js";
import {
  type GrpcCall,
  type GrpcListener,
  type LateStart,
  reportStatus,
  startLate,
} from "./grpc-js-start.js";

/**
 * Stands in for a grpc-js call until its header is known. grpc-js shows an interceptor the
 * metadata before any message, so the real call is made only when the first message comes.
 *
 *   waiting ── `start` and the first message have come ──> open
 *      └────── cancel, deadline, or opening throws ──────> ended
 *
 * - waiting: There is no real call. Events are saved, each with its async context, and the
 *   deadline and the parent call are watched here. A unary call usually leaves this state before
 *   the client's method returns.
 * - open: The real call has received the saved events, and gets all further ones directly.
 * - ended: Nothing was sent, and the status is reported from here.
 *
 * The real call cannot be made early and started late, because grpc-js drops a status that comes
 * before `start` (`ResolvingCall.outputStatus` in resolving-call.ts).
 */
export function routedCall(
  route: Route,
  options: InterceptorOptions,
  nextCall: NextCall,
): InterceptingCall {
  const { requestStream, responseStream } = options.method_definition;
  const context = new AsyncResource("RoutedCall");
  const currentOptions = followClock(options);
  let state: RoutedState = { name: "waiting", saved: [] };

  const onLimit: EndCall = (code, details) => {
    if (state.name !== "open") end(status[code], details);
    else if (state.late?.hasStarted() === false) state.late.abandon(status[code], details);
  };
  const unwatchParent = watchParent(options, onLimit);
  let unwatchDeadline: StopWatching;
  const unwatch = (): void => {
    unwatchParent?.();
    unwatchDeadline?.();
  };
  // A call that opens at once needs no timer, and nor does one that threw as it opened.
  const afterTick = (): void => {
    if (state.name !== "waiting" || !state.start || state.first || unwatchDeadline) return;
    unwatchDeadline = watchDeadline(currentOptions(), onLimit);
  };
  const callerTick = watchTick(afterTick);

  const end = (code: status, details: string): void => {
    if (state.name !== "waiting") return;
    if (state.start) report(state.start.listener, code, details);
    state = { name: "ended", code, details };
    unwatch();
  };

  const report = (listener: GrpcListener, code: status, details: string): void =>
    process.nextTick(() => reportStatus(listener, responseStream, code, details));

  const openIfReady = (canThrow: boolean): void => {
    if (state.name !== "waiting" || !state.start || !state.first) return;
    const waiting = state;
    const { metadata, listener, headerOf, context: startContext, tick } = state.start;
    const header = headerOf?.(state.first.message);
    if (header !== undefined) metadata.set(HEADER, header);
    if (tick.isCurrent) unwatch();
    let made: GrpcCall | undefined;
    try {
      const callOptions = callerTick.isCurrent ? options : currentOptions();
      const call = context.runInAsyncScope(nextCall, undefined, callOptions);
      const open: RoutedState = { name: "open", call };
      made = call;
      state = open;
      startContext.runInAsyncScope(() => {
        if (tick.isCurrent) call.start(metadata, listener);
        else open.late = startLate(call, metadata, listener, responseStream, unwatch);
      });
    } catch (error) {
      // The client is closed, or a later interceptor threw. Only the caller can catch that.
      if (canThrow && callerTick.isCurrent) throw error;
      made?.cancelWithStatus(status.CANCELLED, String(error));
      state = waiting;
      end(made ? status.INTERNAL : status.UNAVAILABLE, String(error));
      return;
    }
    for (const [saved, event] of waiting.saved) saved.runInAsyncScope(event, undefined, made);
  };

  /** Passes an event to the real call, or saves it until there is one. */
  const forward = (event: (call: GrpcCall) => void, first?: { message: unknown }): void => {
    if (state.name === "waiting" && first && !state.first) {
      state.first = first;
      // A throw from `write` would leave the caller's stream stuck.
      openIfReady(!requestStream);
    }
    if (state.name === "open") event(state.call);
    if (state.name === "waiting") state.saved.push([new AsyncResource("RoutedCall"), event]);
  };

  const routed: GrpcCall = {
    start(metadata, listener = {}) {
      if (state.name === "ended") report(listener, state.code, state.details);
      if (state.name !== "waiting") return;
      const headerOf = route(joinValues(metadata.get(HEADER)));
      state.start = {
        metadata: metadata.clone(),
        listener,
        headerOf,
        context: new AsyncResource("RoutedCall"),
        tick: callerTick.isCurrent ? callerTick : watchTick(afterTick),
      };
      if (headerOf === undefined) state.first = { message: undefined };
      openIfReady(true);
    },
    sendMessageWithContext(messageContext, message) {
      forward((call) => call.sendMessageWithContext(messageContext, message), { message });
      if (state.name === "ended") messageContext.callback?.();
    },
    sendMessage: (message) => routed.sendMessageWithContext({}, message),
    // For a single request this does not end the wait: `halfClose` can overtake a message that an
    // earlier interceptor holds back (`InterceptingCall.start` in client-interceptors.ts).
    halfClose: () =>
      forward((call) => call.halfClose(), requestStream ? { message: undefined } : undefined),
    startRead: () => forward((call) => call.startRead()),
    cancelWithStatus(code, details) {
      if (state.name !== "open") end(code, details);
      else if (state.late?.hasStarted() === false) state.late.abandon(code, details);
      else state.call.cancelWithStatus(code, details);
    },
    getPeer: () => (state.name === "open" ? state.call.getPeer() : "unknown"),
    getAuthContext: () => (state.name === "open" ? state.call.getAuthContext?.() : null),
  };
  // grpc-js uses only these methods of what an interceptor returns (`getInterceptingCall`).
  return routed as InterceptingCall;
}

export type RoutedState =
  | {
      name: "waiting";
      /** Absent while an earlier interceptor holds `start` back. */
      start?: {
        metadata: Metadata;
        listener: GrpcListener;
        headerOf: HeaderOf | undefined;
        context: AsyncResource;
        tick: { isCurrent: boolean };
      };
      /** Present once the header can be computed. */
      first?: { message: unknown };
      saved: [context: AsyncResource, event: (call: GrpcCall) => void][];
    }
  | { name: "open"; call: GrpcCall; late?: LateStart }
  | { name: "ended"; code: status; details: string };

/** `isCurrent` is true until the code that is running now returns to the event loop. */
export function watchTick(afterwards: () => void): { isCurrent: boolean } {
  const tick = { isCurrent: true };
  const leave = (): void => {
    tick.isCurrent = false;
    afterwards();
  };
  // Either may come first.
  process.nextTick(leave);
  void Promise.resolve().then(leave);
  return tick;
}
