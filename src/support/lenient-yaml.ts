import {
  Composer,
  CST,
  type Document,
  Lexer,
  type LineCounter,
  Parser,
  type YAMLError,
  YAMLParseError,
} from "yaml";

// buf and Google's tools read YAML with ports of libyaml, which allow more than the specification
// and the `yaml` package do. This reads what they read, and keeps every position.

type Step = (this: { indentNext: number }) => Generator<string, unknown>;

/** A lexer that lets a quoted scalar or a flow collection go on at any indentation. */
function lenientLexer(): Lexer {
  const lexer = new Lexer();
  // The package has no option for this. Its private steps take the indentation from `indentNext`.
  const steps = lexer as unknown as Record<string, Step | undefined>;
  for (const name of ["parseQuotedScalar", "parseFlowCollection"]) {
    const step = steps[name];
    if (step === undefined || !("indentNext" in lexer)) throw new Error(`yaml has no ${name}`);
    steps[name] = function* () {
      const { indentNext } = this;
      this.indentNext = 0;
      const next = yield* step.call(this);
      this.indentNext = indentNext;
      return next;
    };
  }
  return lexer;
}

/** Also reads `\'` between double quotes as `'`. Spaces after the scalar keep later positions. */
function* lexemesOf(text: string): Generator<string> {
  let previous = "";
  for (const lexeme of lenientLexer().lex(text)) {
    const isQuoted = lexeme.startsWith('"') && previous !== CST.SCALAR;
    const read = isQuoted
      ? lexeme.replace(/\\./gs, (pair) => (pair === "\\'" ? "'" : pair))
      : lexeme;
    yield read;
    if (read !== lexeme) yield " ".repeat(lexeme.length - read.length);
    previous = lexeme;
  }
}

/** The parser has read on as libyaml would, and only complains. */
function isTolerated({ code, message }: YAMLError): boolean {
  return code === "MISSING_CHAR" && message.startsWith("Comments must be separated");
}

const maxDepth = 100;

/** The documents of a text. There is at least one. If it nests too deeply, that is its only error. */
export function parseLeniently(
  text: string,
  options: ConstructorParameters<typeof Composer>[0],
  lineCounter?: LineCounter,
): [Document.Parsed, ...Document.Parsed[]] {
  const parser = new Parser(lineCounter?.addNewLine);
  lineCounter?.addNewLine(0);
  let depthError: YAMLParseError | undefined;
  function* tokens(): ReturnType<Parser["end"]> {
    for (const lexeme of lexemesOf(text)) {
      yield* parser.next(lexeme);
      const { stack } = parser;
      if (stack.length <= maxDepth || stack.filter(CST.isCollection).length <= maxDepth) continue;
      // Reading on would take seconds and a gigabyte for a megabyte of brackets.
      const at = parser.offset - lexeme.length;
      const message = `nesting is over the limit of ${maxDepth} levels`;
      depthError = new YAMLParseError([at, parser.offset], "RESOURCE_EXHAUSTION", message);
      break;
    }
    yield* parser.end();
  }
  const documents = [...new Composer(options).compose(tokens(), true, text.length)];
  for (const document of documents) {
    const errors = document.errors.filter((error) => !isTolerated(error));
    document.errors = depthError ? [depthError] : errors;
  }
  return documents as [Document.Parsed];
}
