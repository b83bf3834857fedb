version: v2
clean: true
inputs:
  - directory: proto
plugins:
  - local: protoc-gen-routing
    out: gen
    opt: [target=js+dts]
    include_imports: true
