routing:
  rules:
    - selector: shop.v1.Shop.Watch
      routing_parameters:
        - field: start.shelf
          path_template: "{shelf=shelves/*}/**"
        - field: start.shard
          path_template: "{shard=**}"
          send_default: true
