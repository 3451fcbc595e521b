# OSRM gives distances such as -0.1 m, which mean 0.
# expect: cost=10.018 tours=1
travel: {seconds: osrm-negative-distance.json}
locations: [{id: d},{id: a},{id: b}]
vehicles: [{id: v, start: d}]
items: [{id: x, delivery: a},{id: y, delivery: b}]
