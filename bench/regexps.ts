// The header functions as a careful person would write them by hand, in two ways.

export interface Request {
  name?: string;
  database?: string;
  tableName?: string;
  appProfileId?: string;
  authorizedViewName?: string;
  materializedViewName?: string;
}

export type RpcName = "readRows" | "getFolder" | "getTable" | "commit" | "getDocument";

type Way = Record<RpcName, (request: Request) => string>;

const table = /^(projects\/[^/]+\/instances\/[^/]+\/tables\/[^/]+)$/;
const inTable = /^(projects\/[^/]+\/instances\/[^/]+\/tables\/[^/]+)(?:[:/].*)?$/s;
const inInstance = /^(projects\/[^/]+\/instances\/[^/]+)(?:[:/].*)?$/s;
const inBucket = /^(projects\/[^/]+\/buckets\/[^/]+)(?:[:/].*)?$/s;

const mark = /[!'()*]/;
const marks = /[!'()*]/g;

function escapeMark(character: string): string {
  return `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
}

function encode(text: string): string {
  const encoded = encodeURIComponent(text);
  // A replace with a callback is slow even where nothing matches.
  return mark.test(text) ? encoded.replace(marks, escapeMark) : encoded;
}

function capture(pattern: RegExp, value: string | undefined): string | undefined {
  return value ? pattern.exec(value)?.[1] : undefined;
}

function append(header: string, prefix: string, value: string | undefined): string {
  if (!value) return header;
  return (header ? `${header}&${prefix}` : prefix) + encode(value);
}

/** Matches with `[^/]+`, then encodes the whole capture. */
export const simple: Way = {
  readRows(request) {
    const name = capture(inTable, request.authorizedViewName) ?? capture(table, request.tableName);
    const header = append(append("", "table_name=", name), "app_profile_id=", request.appProfileId);
    return append(header, "name=", capture(inInstance, request.materializedViewName));
  },
  getFolder: ({ name }) => append("", "bucket=", capture(inBucket, name)),
  getTable: ({ name }) => append("", "name=", name),
  commit: ({ database }) => append("", "database=", database),
  getDocument: ({ name }) => append("", "name=", name),
};

const plainId = /^[\w.~-]+$/;
const plainTable = /^projects\/([\w.~-]+)\/instances\/([\w.~-]+)\/tables\/([\w.~-]+)$/;
const defaultDatabase = /^projects\/([\w.~-]+)\/databases\/\(default\)$/;
const inPlainBucket = /^projects\/([\w.~-]+)\/buckets\/([\w.~-]+)(?:\/|$)/;

/** Captures only IDs that need no encoding, and joins them with encoded literals. */
export const tuned: Way = {
  readRows(request) {
    const { tableName, appProfileId } = request;
    const isView = request.authorizedViewName || request.materializedViewName;
    const ids = tableName && !isView ? plainTable.exec(tableName) : null;
    if (ids === null) return simple.readRows(request);
    const header = `table_name=projects%2F${ids[1]}%2Finstances%2F${ids[2]}%2Ftables%2F${ids[3]}`;
    if (!appProfileId) return header;
    const profile = plainId.test(appProfileId) ? appProfileId : encode(appProfileId);
    return `${header}&app_profile_id=${profile}`;
  },
  getFolder(request) {
    const ids = request.name ? inPlainBucket.exec(request.name) : null;
    if (ids === null) return simple.getFolder(request);
    return `bucket=projects%2F${ids[1]}%2Fbuckets%2F${ids[2]}`;
  },
  getTable(request) {
    const ids = request.name ? plainTable.exec(request.name) : null;
    if (ids === null) return simple.getTable(request);
    return `name=projects%2F${ids[1]}%2Finstances%2F${ids[2]}%2Ftables%2F${ids[3]}`;
  },
  commit(request) {
    const ids = request.database ? defaultDatabase.exec(request.database) : null;
    if (ids === null) return simple.commit(request);
    return `database=projects%2F${ids[1]}%2Fdatabases%2F%28default%29`;
  },
  getDocument: simple.getDocument,
};
