mix:
  strings: {weight: 100}
