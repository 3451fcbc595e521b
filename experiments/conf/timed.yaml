# Table 1, with a time limit that the study adds.
defaults:
  - config
  - _self_
