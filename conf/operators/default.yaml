# String removal does most of the work. An operator that cannot help on a problem is skipped.
mix:
  strings: {weight: 100}
  vehicles: {weight: 30}
  shuffle: {weight: 10}
