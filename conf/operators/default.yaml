mix:
  strings: {weight: 100}
  shuffle: {weight: 10}
