version: v2
plugins:
  - local: protoc-gen-ts
    out: gen
    strategy: all
  - local: protoc-gen-routing
    out: gen
    opt: [interceptor=protobuf-ts, messages=protobuf-ts]
