version: v2
inputs:
  - directory: .
    paths: [proto/shop]
plugins:
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=grpc-js, messages=protobufjs, target=js+dts, import_extension=js]
    strategy: all
