times: average
