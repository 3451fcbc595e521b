times: worst
