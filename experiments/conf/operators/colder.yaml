defaults: [default, _self_]
acceptance: {hot: 1.6, cold: 0.012}
dissolving: {reheat: 1.2}
