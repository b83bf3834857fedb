routing:
  rules:
    - selector: iot.v1.Devices.*
      routing_parameters:
        - { field: dev_eui, path_template: "{device=**}" }
        - { field: device.dev_eui, path_template: "{device=**}" }
