version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-routing
    out: gen
    opt: [index=true, messages=binary, target=js+dts, import_extension=js]
    strategy: all
