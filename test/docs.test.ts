import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { describeOptions } from "../src/plugin/options/table.js";
import { parsePathTemplate } from "../src/rules/path-template/parse.js";
import { generate, inFolder } from "./support/compile.js";
import { isValidTemplate } from "./support/oracle.js";
import { root } from "./support/tools.js";
import { readFiles } from "./support/workspace.js";

const read = (name) => readFileSync(join(root, name), "utf8");
const blocks = (text, language) =>
  text
    .split(`\`\`\`${language}\n`)
    .slice(1)
    .map((rest) => rest.split("```")[0]);

test("the recipes are the examples that the tests run", () => {
  const recipes = Object.entries(readFiles(join(root, "examples"))).filter(
    ([name]) => !/^(start|own-protos)\/|^connect\/buf|^google\/client/.test(name),
  );
  const pages = Object.values(readFiles(join(root, "docs"))).join("");
  const [bufYaml, bufGenYaml] = blocks(read("README.md"), "yaml");
  expect(parse(bufYaml)).toEqual(parse(read("examples/own-protos/buf.yaml")));
  expect(parse(bufGenYaml)).toEqual(parse(read("examples/connect/buf.gen.yaml")));
  // A recipe that builds on the README shows only its plugins.
  const [shared] = read("examples/connect/buf.gen.yaml").split("plugins:");
  expect(recipes).toHaveLength(29);
  for (const [, text] of recipes) expect(pages).toContain(text.replace(shared, ""));
});

test("every link within the manual leads to a page and a heading", () => {
  const pages = {
    "README.md": read("README.md"),
    ...inFolder("docs", readFiles(join(root, "docs"))),
  };
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
  const broken = Object.entries(pages).flatMap(([page, text]) =>
    Array.from(text.matchAll(/\]\(([\w./-]+\.md)?(?:#(.*?))?\)/g))
      .filter(([, file, anchor]) => {
        const headings = pages[file ? join(page, "..", file) : page]?.match(/(?<=^#+ ).*/gm);
        return !headings || (anchor && !headings.map(anchorOf).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("the README's first screen shows the code that its own steps generate", () => {
  const [shown, whole] = blocks(read("README.md"), "proto");
  const [, bufGenYaml] = blocks(read("README.md"), "yaml");
  const options = parse(bufGenYaml).plugins.at(-1).opt.join();
  const [excerpt] = blocks(read("README.md").split("\n").slice(0, 40).join("\n"), "ts");
  expect(excerpt.match(/function \w+/g)).toHaveLength(2);
  for (const proto of [whole, whole.replace(/rpc .*?^ {2}\}/ms, shown)]) {
    const { files } = generate(proto, { options });
    for (const part of excerpt.split("\n\n")) expect(files["test-Shop_routing.ts"]).toContain(part);
  }
});

test("the README's first screen has a header, the commands, and both ways in", () => {
  const screen = read("README.md").split("\n").slice(0, 40).join("\n");
  const parts = [
    "path_template",
    "x-goog-request-params: shelf=shelves%2F7",
    "npm start",
    "npm test",
  ];
  for (const part of [...parts, "(#generate-and-check)", "(#call-a-google-api)"]) {
    expect(screen).toContain(part);
  }
});

test("no recipe makes a module of node_modules", () => {
  const pages = [read("README.md"), ...Object.values(readFiles(join(root, "docs")))];
  const bufYamls = pages
    .flatMap((page) => blocks(page, "yaml"))
    .filter((text) => /^modules:/m.test(text));
  expect(bufYamls).toEqual([expect.not.stringContaining("node_modules")]);
});

test("every option is documented", () => {
  for (const line of describeOptions()) {
    expect(read("docs/options.md")).toContain(`\`${line.split(" ")[0]}\``);
  }
});

test("each documented faulty template gives its message, and its fix is valid", () => {
  const rows = [...read("docs/diagnostics.md").matchAll(/^\| (has .*) \| (.*) \| (.*) \|$/gm)];
  const templatesIn = (cell) => cell.split("`").filter((text, at) => at % 2 === 1 && text !== "*");
  expect(rows).toHaveLength(12);
  for (const [, message, examples, fixes] of rows) {
    for (const text of templatesIn(examples)) {
      expect(parsePathTemplate(text).cause).toBe(`path_template ${message}`);
    }
    expect(templatesIn(fixes).filter((text) => !isValidTemplate(text))).toEqual([]);
  }
});

test("the table of versions has those that the tests pin", () => {
  const table = read("docs/stability.md").split("## Supported versions")[1].split("\n");
  const rows = {
    Connect: ["@connectrpc/connect", "@bufbuild/protobuf"],
    "grpc-js": ["@grpc/grpc-js"],
    "nice-grpc": ["nice-grpc"],
    "protobuf-ts": ["@protobuf-ts/runtime-rpc"],
    "google-auth-library": ["google-auth-library"],
  };
  for (const [title, packages] of Object.entries(rows)) {
    const pinned = ["oldest", "newest"].flatMap((set) => {
      const { dependencies } = JSON.parse(read(`test/versions/${set}/package.json`));
      return packages.map((name) => dependencies[name]);
    });
    expect(table.find((row) => row.startsWith(`| ${title}`)).match(/\d[\d.]+/g)).toEqual(pinned);
  }
});

test("the README, the table of versions and package.json ask for the same Node.js", () => {
  const { node } = JSON.parse(read("package.json")).engines;
  // `process.getBuiltinModule`, which the connection to Google calls, came in 20.16 and 22.3.
  expect(node).toBe("^20.19 || >=22.3");
  const [older, newer] = node.match(/[\d.]+/g);
  expect(read("README.md")).toContain(`Node.js 20 from ${older}, or ${newer} or later`);
  expect(read("docs/stability.md")).toContain(`| Node.js | ${older} or ${newer} |`);
});
