// Advice on a rule. Each case has the advice, a rules file that draws it, and that file as someone
// who follows the advice would change it. `{ ... }` in place of a file gives several, or a proto.

const selector = "selector: test.Test.Call0";
const file = (rule) => `routing:\n  rules:\n    - ${rule}\n`;
const listing = (...parameters) => file(`{ ${selector}, routing_parameters: [${parameters}] }`);
const on = (template, more = "") => `{ field: table_name, path_template: "${template}" ${more} }`;
const template = (text) => listing(on(text));
const field = (name) => listing(`{ field: "${name}", path_template: "{k=a/*}" }`);
const http = (rule) => `http:\n  rules:\n    - { ${selector}, ${rule} }\n`;
const good = template("{k=a/*}");
const offAndOn = (first, second) =>
  `${file(`{ selector: ${first}, routing_parameters: [] }`)}    - { selector: ${second}, routing_parameters: [${on("{k}")}] }`;

const onTemplates = [
  [
    'Shorten it: "*" stands for any segment, and a final "/**" for any remainder.',
    `{k}/${"a".repeat(5000)}`,
    "{k}/*",
  ],
  ["Remove it; nothing is trimmed.", "{k =a/*}", "{k=a/*}"],
  ['Write one variable, as in "{key=projects/*}".', "{k=a/{b}}", "{k=a/*}"],
  ['Remove it, or open the variable with "{".', "k=a/*}", "{k=a/*}"],
  ['Close the variable with "}".', "{k=a/*", "{k=a/*}"],
  ['Put the part to send in braces, as in "{key=projects/*}/**".', "a/*", "{key=a/*}/**"],
  [
    'Keep one and write "*" for the others. Each key needs its own routing_parameters entry.',
    "{a}/{b}",
    "{a}/*",
  ],
  ['Name the variable, as in "{key=projects/*}".', "{=a/*}", "{key=a/*}"],
  [
    'Write the key first and the pattern after "=", as in "{key=projects/*}".',
    "{a/*}",
    "{key=a/*}",
  ],
  ['Write "{key}" for one segment, or "{key=**}" for all that is left.', "{k=}", "{k=**}"],
  ['Remove the extra "/".', "a//{k}", "a/{k}"],
  ['Move it to the end, or write "*" for each segment.', "**/{k}", "*/{k}"],
  ['Remove it; "=" only follows the key, as in "{key=projects/*}".', "a=/{k}", "a/{k}"],
  ['Between two slashes write only one of: a literal, "*", "**" or a variable.', "{k}:get", "{k}"],
].map(([advice, wrong, right]) => [advice, template(wrong), template(right)]);

const onFields = [
  ['Did you mean "table_name"?', "tableName", "table_name"],
  ['Add it, or name another field. The nearest is "isbn".', "isxyzw", "isbn"],
  [
    'Write "book.author_name", or another singular field that is a string.',
    "book",
    "book.author_name",
  ],
  ["Name a singular field that is a string.", "empty", "isbn"],
  ["Use a field nearer to the top of the request.", `${"next.".repeat(70)}isbn`, "next.isbn"],
].map(([advice, wrong, right]) => [advice, field(wrong), field(right)]);

const many = Array.from({ length: 257 }, (_, index) => on(`a${index}/{k}`));
const doubling = Array.from({ length: 20 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]\n`);
const padding = `# ${"x".repeat(1_500_000)}\n`;

export const diagnosticCases = [
  ...onTemplates,
  ...onFields,
  [
    "Add the field to that message.",
    field("empty.name"),
    { rules: [field("empty.name")], proto: "with the field" },
  ],
  [
    'Write "{k=a/*}/**": a path_template must match the whole value.',
    template("{k=a/*}") + http('get: "/{table_name=a/*/b/*}"'),
    template("{k=a/*}/**") + http('get: "/{table_name=a/*/b/*}"'),
  ],
  [
    "Change the path_template so that it matches the whole value, or correct the URL.",
    template("{k=x/*}/**") + http('get: "/{table_name=a/*/b/*}"'),
    template("{k=a/*}/**") + http('get: "/{table_name=a/*/b/*}"'),
  ],
  [
    'Merge those that differ only in a literal, with "*" in its place.',
    listing(...many),
    template("*/{k}"),
  ],
  [
    'Remove it, or move it after "{k=**}": the last match wins.',
    listing(on("{k=a/*}"), on("{k=**}")),
    listing(on("{k=**}"), on("{k=a/*}")),
  ],
  [
    'Remove verbatim, or write the path_template as "{key=**}".',
    listing(on("a/{k}", ", verbatim: true")),
    listing(on("{key=**}", ", verbatim: true")),
  ],
  ['Did you mean "test.Test.Call0"?', good.replace("Call0", "Cal0"), good],
  ["Name one of its RPCs, or remove the rule.", good.replace("Call0", "Other"), good],
  [
    'Write names like "shop.v1.Shop.GetBook", with a comma between each two.',
    good.replace(".Call0", "/Call0"),
    good,
  ],
  [
    'Write it after a package or a service, as in "shop.v1.Shop.*".',
    good.replace("Call0", "Call*"),
    good.replace("Call0", "*"),
  ],
  [
    'Narrow the selector, add a field of that request to the rule, or give this RPC a rule of its own, which may be "routing_parameters: []".',
    field("absent").replace("Call0", "*"),
    good.replace("Call0", "*"),
  ],
  [
    "Move it below that rule, since the last wildcard wins.",
    offAndOn("test.Test.*", "test.*"),
    offAndOn("test.*", "test.Test.*"),
  ],
  [
    "Keep this selector for only one of the two rules.",
    offAndOn("test.*", "test.*"),
    good.replace("Test.Call0", "*"),
  ],
  [
    'Name each RPC, with commas between them, or write the rule under "routing".',
    http('get: "/{isbn}"').replace("Call0", "*"),
    http('get: "/{isbn}"').replace("test.Test.Call0", '"test.Test.Call0, other.Test.Call0"'),
  ],
  [
    "Remove the rule.",
    { rules: [good.replace("Test.Call0", "Unheard.Of")], options: "index=true" },
    { rules: ["routing:"], options: "index=true" },
  ],
  [
    'Name the RPC, as in "selector: shop.v1.Shop.GetBook".',
    good.replace(`${selector}, `, ""),
    good,
  ],
  [
    'List them, or write "routing_parameters: []" to turn the header off.',
    file(selector),
    listing(),
  ],
  [
    "Give it one of get, put, post, delete, patch and custom.",
    http('body: "*"'),
    http('get: "/{isbn}"'),
  ],
  [
    'Write each variable as "{field}" or "{field=pattern}".',
    http('get: "/{isbn"'),
    http('get: "/{isbn}"'),
  ],
  [
    "Say what to send with a routing rule on another field, or an empty one: a google.api.routing option, or one in a rules=FILE.",
    http('get: "/{tags}"'),
    http('get: "/{tags}"') + good,
  ],
  ["on another field, or an empty one", http('get: "/{tags}"'), http('get: "/{tags}"') + listing()],
  [
    'Begin it with "routing:", and list the rules below that under "rules:".',
    good.replace("routing:\n", ""),
    good,
  ],
  ["Give its path from the folder in which buf or protoc runs.", { rules: [undefined] }, good],
  [
    "Split it, and give rules= for each part.",
    good + padding + padding,
    { rules: [good + padding, http('get: "/"') + padding] },
  ],
  [
    "Merge them, or give rules= for each.",
    `${good}---\n${http('get: "/"')}`,
    good + http('get: "/"'),
  ],
  [
    'Put text that begins with "*" in quotes, or define the anchor further up.',
    good.replace('"{k=a/*}"', "*x"),
    template("*/{k}"),
  ],
  [
    "Do not use aliases of what has aliases itself.",
    `a0: &a0 x\n${doubling.join("")}${good}`,
    good,
  ],
  [
    "Remove this part; no rule is so deep.",
    `deep: ${"[".repeat(200)}${"]".repeat(200)}\n${good}`,
    good,
  ],
  [
    "Remove the tag, and write a plain mapping or list.",
    "routing: !!omap\n  - rules: []\n",
    "routing:\n  rules: []\n",
  ],
  ["Replace each one with an ordinary space.", good.replace("  rules", "\u00a0\u00a0rules"), good],
  [
    'Indent with spaces, and put a template that begins with "{" or "*" in quotes.',
    good.replace("  rules", "\trules"),
    good,
  ],
  ["Give it keys: rules.", "routing: [1]", good],
  ['Did you mean "path_template"?', good.replace("path_template", "path_templat"), good],
  [
    "Its keys are: field, path_template, send_default, verbatim.",
    listing(on("{k}", ", colour: red")),
    template("{k}"),
  ],
  ["Merge the two, or remove one.", good + good, good],
  ['Begin each of its entries with "- ".', good.replace("- ", ""), good],
  [
    'Put it in quotes: YAML reads a bare "{" or "[" as the start of a collection.',
    good.replace('"{k=a/*}"', "{k}"),
    template("{k}"),
  ],
  ["Save the file as UTF-8.", Buffer.from(template("é/{k}"), "latin1"), template("é/{k}")],
  [
    "Write true or false, without quotes.",
    listing(on("{k=**}", ', verbatim: "true"')),
    listing(on("{k=**}", ", verbatim: true")),
  ],
  ["Write the strings of the option in UTF-8.", { proto: "in Latin-1" }, { proto: "in UTF-8" }],
  [
    "move one of the two services to a proto of another name",
    { proto: "with both services" },
    { proto: "with one service" },
  ],
  [
    "Set messages to your library, and keep_case to whether it keeps the proto's names. If it names fields by json_name, or is not among the values, set messages=binary.",
    { proto: "with swapped JSON names" },
    { proto: "with swapped JSON names", options: "messages=ts-proto,keep_case=false" },
  ],
  [
    "it needs messages=ts-proto",
    { options: "oneof=unions,messages=protobuf-ts" },
    { options: "oneof=unions,messages=ts-proto" },
  ],
  [
    "delete keep_case=true",
    { options: "interceptor=connect,keep_case=true" },
    { options: "interceptor=connect" },
  ],
  [
    "add index=true",
    { options: "google=true,interceptor=connect" },
    { options: "google=true,interceptor=connect,index=true" },
  ],
  [
    "set interceptor to one of connect, grpc-js",
    { options: "google=true,index=true" },
    { options: "google=true,index=true,interceptor=connect" },
  ],
  ["valid options: target", { options: "targets=js" }, { options: "target=js" }],
  ["valid values of target: ts, js", { options: "target=mjs" }, { options: "target=js" }],
];
