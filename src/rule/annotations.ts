import {
  type DescExtension,
  type DescFile,
  type DescMethod,
  getOption,
  hasOption,
} from "@bufbuild/protobuf";

// Users bring their own copies of routing.proto and http.proto, so any field may be absent.

export interface RoutingRule {
  routingParameters?: RoutingParameter[];
}

export interface RoutingParameter {
  field?: string;
  pathTemplate?: string;
}

export interface HttpRule {
  pattern?:
    | { case: "get" | "put" | "post" | "delete" | "patch"; value: string }
    | { case: "custom"; value: { path?: string } }
    | { case: undefined };
  additionalBindings?: HttpRule[];
}

/** The field numbers that source paths inside the two options consist of. */
export const fieldNumbers = {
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

export interface Annotation {
  name: "google.api.routing" | "google.api.http";
  extension: DescExtension;
}

/** The two options as the request declares them, the one that takes precedence first. */
export function findAnnotations(files: readonly DescFile[]): Annotation[] {
  const extensions = files.flatMap((file) => file.extensions);
  return (["google.api.routing", "google.api.http"] as const).flatMap((name) => {
    const extension = extensions.find((extension) => extension.typeName === name);
    return extension === undefined ? [] : [{ name, extension }];
  });
}

/** The annotation that decides an RPC's header, with its value. */
export function readAnnotation(
  method: DescMethod,
  annotations: Annotation[],
): (Annotation & { value: RoutingRule & HttpRule }) | undefined {
  // getOption gives an empty rule for an absent option, and an empty rule has its own meaning.
  const annotation = annotations.find(({ extension }) => hasOption(method, extension));
  if (annotation === undefined) return undefined;
  return {
    ...annotation,
    value: getOption(method, annotation.extension) as RoutingRule & HttpRule,
  };
}
