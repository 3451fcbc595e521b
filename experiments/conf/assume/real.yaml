times: real
