defaults: [default, _self_]
acceptance: {hot: 3, cold: 0.025}
dissolving: {reheat: 1.5}
