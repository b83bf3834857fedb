// The `inputs` of a buf.gen.yaml, and their filters.
import type { PathFilter } from "./plan.js";

export type Mapping = Record<string, unknown>;

const inputFormats = {
  directory: "dir",
  module: "mod",
  proto_file: "protofile",
  git_repo: "git",
  tarball: "tar",
  zip_archive: "zip",
  binary_image: "binpb",
  json_image: "json",
  text_image: "txtpb",
  yaml_image: "yaml",
};

const filterKeys = ["paths", "exclude_paths", "types", "exclude_types"];

/** An input as buf's command line spells it. */
export function inputReference(input: Mapping): string[] {
  const keys = Object.keys(input).filter(
    (key) => !(key in inputFormats || filterKeys.includes(key)),
  );
  const options = keys.map((key) => `,${key}=${input[key]}`);
  return Object.entries(inputFormats)
    .filter(([key]) => key in input)
    .map(([key, format]) => `${input[key]}#format=${format}${options.join("")}`);
}

export function selectsFiles(input: Mapping): boolean {
  return ["paths", "exclude_paths", "proto_file"].some((key) => key in input);
}

/** The `paths` of the inputs. Those of `--path`, given as `instead`, replace them in each input. */
export function pathFiltersOf(inputs: Mapping[], instead: string[]): PathFilter[] {
  return (inputs.length > 0 ? inputs : [{ directory: "." }]).flatMap((input: Mapping) => {
    const paths = instead.length > 0 ? instead : [input.paths ?? []].flat().map(String);
    return paths.map((path) => ({ path, isLocal: "directory" in input }));
  });
}

/** The filters of an input, a plugin or a whole v1 file, much as they were written. */
export function typeFiltersOf(owner: Mapping): string[] {
  const filters: string[] = [];
  for (const key of ["types", "exclude_types"]) {
    // In v1, the list is one level down, under `include`.
    const names = [owner[key] ?? []].flat().flatMap((item) => Object(item).include ?? item);
    if (names.length > 0) filters.push(`${key}: [${names.join(", ")}]`);
  }
  return filters;
}

export function withoutTypeFilters({ types, exclude_types, ...rest }: Mapping): Mapping {
  return rest;
}
