defaults: [default, _self_]
dissolving: {share: 0.4, patience: 0.2}
