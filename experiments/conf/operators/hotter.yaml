defaults: [default, _self_]
acceptance: {hot: 12, cold: 0.12}
dissolving: {reheat: 6}
