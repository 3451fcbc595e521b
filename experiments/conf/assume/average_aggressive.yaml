times: average
caution: 2
