version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-routing
    out: src/gen
    opt: [index=true, interceptor=grpc-js, import_extension=js]
    strategy: all
