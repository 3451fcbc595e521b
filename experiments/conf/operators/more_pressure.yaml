defaults: [default, _self_]
dissolving: {pressure: 0.1}
