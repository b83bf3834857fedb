import { getBookRoutingHeader } from "./gen/shop/v1/shop-Shop_routing.js";

export function getBook(client, request) {
  const header = getBookRoutingHeader(request);
  return client.getBook(request, header === undefined ? {} : { "x-goog-request-params": header });
}
