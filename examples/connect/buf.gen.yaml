version: v2
plugins:
  - local: protoc-gen-es
    out: gen
    opt: target=ts
    include_imports: true
  - local: protoc-gen-routing
    out: gen
    opt: interceptor=connect
