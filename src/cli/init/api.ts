import { type AnyDesc, type DescFile, type DescService, getOption } from "@bufbuild/protobuf";
import { type CodegenRequest, filesOf } from "../../plugin/codegen-request/read.js";
import { noFileRules } from "../../rules/declared.js";
import { hostOf } from "../../rules/endpoint.js";
import { readRules, type ServiceRules } from "../../rules/read-rules.js";
import { mixinFolders } from "../services.js";

/** One API, as buf has compiled it. */
export interface Api {
  folder: string;
  own: ServiceRules[];
  mixins: DescService[];
  allFiles: DescFile[];
  /** The value of an option such as `google.api.resource`, if any file declares that option. */
  option<Value>(of: AnyDesc, name: string): Value | undefined;
}

export function readApi(folder: string, codegenRequest: CodegenRequest): Api {
  const { files, allFiles } = filesOf(codegenRequest);
  const ownFiles = files.filter(({ name }) => name.startsWith(`${folder}/`));
  const { services } = readRules(ownFiles, allFiles, { builtinRules: true }, noFileRules);
  const extensions = allFiles.flatMap((file) => file.extensions);
  return {
    folder,
    own: services.toSorted((a, b) => (a.service.name < b.service.name ? -1 : 1)),
    mixins: files
      .filter((file) => !ownFiles.includes(file))
      .flatMap(({ services }) => services)
      .filter(({ typeName }) => typeName in mixinFolders),
    allFiles,
    option<Value>(of: AnyDesc, name: string) {
      const extension = extensions.find(({ typeName }) => typeName === name);
      return extension && (getOption(of as never, extension) as Value);
    },
  };
}

/** The host of most of an API's services. It is empty for a few old APIs. */
export function mainHost(api: Api): string {
  const hosts = api.own.flatMap(({ service }) => hostOf(service) || []);
  const count = (host: string): number => hosts.filter((other) => other === host).length;
  return hosts.toSorted((a, b) => count(b) - count(a))[0] ?? "";
}
