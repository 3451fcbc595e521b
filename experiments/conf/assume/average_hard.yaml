times: average
margin: 10
