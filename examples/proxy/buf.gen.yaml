version: v2
inputs:
  - directory: .
    paths: [proto/shop]
plugins:
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, messages=binary, target=js+dts, import_extension=js]
    strategy: all
