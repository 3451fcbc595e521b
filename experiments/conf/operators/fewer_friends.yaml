defaults: [default, _self_]
insertion: {reach: 20}
