travel: {map: town.osm}
locations: corners.csv
vehicles:
  - {id: van, kind: van, start: depot, shift: 07:00-09:00}
items:
  - {id: flour, delivery: mill, delivery_window: 08:00-08:30}
  - {id: eggs, delivery: farm}
