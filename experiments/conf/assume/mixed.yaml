times: mixed
