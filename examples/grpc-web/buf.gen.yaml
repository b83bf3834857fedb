version: v2
inputs:
  - directory: .
    paths: [proto/shop]
plugins:
  - local: protoc-gen-routing
    out: gen
    opt: [messages=binary, target=js+dts]
