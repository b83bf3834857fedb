import {
  create,
  type DescExtension,
  type DescFile,
  type DescMethod,
  mergeFromBinary,
} from "@bufbuild/protobuf";
import {
  FileDescriptorProtoSchema,
  MethodDescriptorProtoSchema,
  ServiceDescriptorProtoSchema,
} from "@bufbuild/protobuf/wkt";
import { varintEnd } from "../../templates/wire.js";
import type { Place } from "../support/diagnostic.js";
import type { DeclaredHttp, DeclaredRouting, SourceText } from "./declared.js";

// Users bring their own copies of routing.proto and http.proto, so any field may be absent.

interface RoutingRule {
  routingParameters?: { field?: string; pathTemplate?: string }[];
}

interface HttpRule {
  pattern?:
    | { case: "get" | "put" | "post" | "delete" | "patch"; value: string }
    | { case: "custom"; value: { path?: string } }
    | { case: undefined };
  additionalBindings?: HttpRule[];
}

/** The numbers of the fields inside the two options. */
const optionFields = {
  routingParameters: 2,
  field: 1,
  pathTemplate: 2,
  get: 2,
  put: 3,
  post: 4,
  delete: 5,
  patch: 6,
  custom: 8,
  additionalBindings: 11,
};

export interface ProtoPlace extends Place {
  at: number[];
}

/** Reads the two options, as the user's protos declare them. Throws if one cannot be decoded. */
export class Annotations {
  private readonly extensions: Map<string, DescExtension>;

  constructor(files: readonly DescFile[]) {
    const all = files.flatMap((file) => file.extensions);
    this.extensions = new Map(all.map((extension) => [extension.typeName, extension]));
  }

  routing(method: DescMethod, options: ProtoPlace): DeclaredRouting | undefined {
    const found = this.read<RoutingRule>("google.api.routing", method, options);
    if (found === undefined) return undefined;
    const parameters = (found.rule.routingParameters ?? []).map((entry, index) => {
      const place = inside(found.place, optionFields.routingParameters, index);
      const textOf = (name: "field" | "pathTemplate"): SourceText => ({
        text: entry[name] ?? "",
        place: inside(place, optionFields[name]),
      });
      return { place, field: textOf("field"), pathTemplate: textOf("pathTemplate"), flags: {} };
    });
    return { source: "routing", place: found.place, parameters };
  }

  http(method: DescMethod, options: ProtoPlace): DeclaredHttp | undefined {
    const found = this.read<HttpRule>("google.api.http", method, options);
    return found && { source: "http", place: found.place, urls: urlsOf(found.rule, found.place) };
  }

  private read<Rule>(
    name: string,
    method: DescMethod,
    options: ProtoPlace,
  ): { rule: Rule; place: ProtoPlace } | undefined {
    const extension = this.extensions.get(name);
    const encoded = method.proto.options?.$unknown?.filter(({ no }) => no === extension?.number);
    if (extension?.message === undefined || !encoded?.length) return undefined;
    // `getOption` takes several times as long, since it builds a decoder anew for each call.
    const rule = create(extension.message);
    for (const { data } of encoded) {
      mergeFromBinary(extension.message, rule, data.subarray(varintEnd(data, 0)));
    }
    return { rule: rule as Rule, place: inside(options, extension.number) };
  }
}

export function placeOfOptions(file: DescFile, service: number, method: number): ProtoPlace {
  const at = [
    FileDescriptorProtoSchema.field.service.number,
    service,
    ServiceDescriptorProtoSchema.field.method.number,
    method,
    MethodDescriptorProtoSchema.field.options.number,
  ];
  return { file: file.proto.name, at };
}

function inside({ file, at }: ProtoPlace, ...path: number[]): ProtoPlace {
  return { file, at: at.concat(path) };
}

function urlsOf({ pattern, additionalBindings = [] }: HttpRule, place: ProtoPlace): SourceText[] {
  const others = additionalBindings.flatMap((binding, index) =>
    urlsOf(binding, inside(place, optionFields.additionalBindings, index)),
  );
  if (pattern?.case === undefined) return others;
  const text = pattern.case === "custom" ? pattern.value.path : pattern.value;
  // A newer http.proto may add a kind of pattern that is no URL.
  if (typeof text !== "string") return others;
  return [{ text, place: inside(place, optionFields[pattern.case]) }, ...others];
}
