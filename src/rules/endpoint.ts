import type { DescService } from "@bufbuild/protobuf";
import { WireType } from "@bufbuild/protobuf/wire";
import { varintEnd } from "../../templates/wire.js";

// By their registered numbers, so that google/api/client.proto need not be decoded.
const defaultHost = 1049;
const oauthScopes = 1050;

/** The `google.api.default_host` of a service, or else an empty text. */
export function hostOf(service: DescService): string {
  return textOption(service, defaultHost);
}

export function scopesOf(service: DescService): string[] {
  return textOption(service, oauthScopes).match(/[^\s,]+/g) ?? [];
}

function textOption({ proto }: DescService, number: number): string {
  const field = proto.options?.$unknown?.findLast(({ no }) => no === number);
  if (field?.wireType !== WireType.LengthDelimited) return "";
  return new TextDecoder().decode(field.data.subarray(varintEnd(field.data, 0)));
}
