caution: 1
