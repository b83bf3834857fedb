version: v2
inputs:
  - directory: .
    paths: [proto/shop]
plugins:
  - local: protoc-gen-ts
    out: gen
    strategy: all
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, interceptor=protobuf-ts, messages=protobuf-ts]
    strategy: all
