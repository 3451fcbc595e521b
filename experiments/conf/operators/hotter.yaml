defaults: [default, _self_]
acceptance: {hot: 10, cold: 0.08}
dissolving: {reheat: 8}
