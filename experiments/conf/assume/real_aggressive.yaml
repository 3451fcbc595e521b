caution: 2
