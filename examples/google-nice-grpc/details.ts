import { type ErrorInfo, RichClientError } from "nice-grpc-error-details";

/** Such as "SERVICE_DISABLED". */
export function reasonOf(error: unknown): string | undefined {
  if (!(error instanceof RichClientError)) return undefined;
  const info = error.extra.find(({ $type }) => $type === "google.rpc.ErrorInfo");
  return (info as ErrorInfo | undefined)?.reason;
}
