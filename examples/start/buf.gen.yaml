version: v2
clean: true
inputs:
  - directory: .
    paths:
      - proto/shop
      - node_modules/google-proto-files/google/bigtable/v2
plugins:
  - local: [node, bin/protoc-gen-routing.cjs]
    out: examples/start/gen
    opt: [index=true, interceptor=grpc-js, target=js, import_extension=js]
    strategy: all
