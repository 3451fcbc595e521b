# One vehicle limits wheelchairs; the taxi omits them, and takes four.
# refuse: taxi wheelchairs
travel: {speed_kmh: 30}
vehicles:
  - {id: bus, start: {id: depot, lat: 49.40, lon: 8.67}, capacity: {seats: 5, wheelchairs: 2}, fixed_cost: 60}
  - {id: taxi, start: {id: depot, lat: 49.40, lon: 8.67}, capacity: {seats: 3}, fixed_cost: 30}
items:
  - {id: p0, pickup: {lat: 49.41, lon: 8.68}, delivery: {lat: 49.45, lon: 8.68}, size: {wheelchairs: 1}}
  - {id: p1, pickup: {lat: 49.41, lon: 8.68}, delivery: {lat: 49.45, lon: 8.68}, size: {wheelchairs: 1}}
  - {id: p2, pickup: {lat: 49.41, lon: 8.68}, delivery: {lat: 49.45, lon: 8.68}, size: {wheelchairs: 1}}
  - {id: p3, pickup: {lat: 49.41, lon: 8.68}, delivery: {lat: 49.45, lon: 8.68}, size: {wheelchairs: 1}}
