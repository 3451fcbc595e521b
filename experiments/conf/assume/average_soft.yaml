times: average
caution: 1
