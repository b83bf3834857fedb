import { createRequire } from "node:module";
import type { HeaderFunction } from "./measure.js";

const require = createRequire(import.meta.url);

/**
 * The header code of a method of Google's installed client, cut out of the method so that the
 * rest of the call is not counted against it.
 */
export function googleHeader<Request>(
  packageName: string,
  client: string,
  method: string,
): HeaderFunction<Request> {
  const { v1, v2 } = require(packageName);
  const source = String((v2 ?? v1)[client].prototype[method]);
  const parts =
    /headers \|\| \{\};(.*)options\.otherArgs\.headers\[[^\]]*\] =\s*this\._gaxModule\.(.*?);/s.exec(
      source,
    );
  if (parts === null) throw new Error(`cannot find the header code of ${client}.${method}`);
  const gax = createRequire(require.resolve(packageName))("google-gax");
  const body = `return (request) => { ${parts[1]} return ${parts[2]}; };`;
  return new Function("routingHeader", body)(gax.routingHeader);
}
