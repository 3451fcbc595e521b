defaults: [default, _self_]
mix:
  strings: {success: 0}
