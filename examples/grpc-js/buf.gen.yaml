version: v2
plugins:
  - local: protoc-gen-routing
    out: gen
    opt: [interceptor=grpc-js, messages=protobufjs, target=js+dts]
