# A rigid truck of 18 t.
like: van
access: [hgv, motorcar, motor_vehicle, vehicle, access]
tonnes: 18
height: 3.8
width: 2.55
length: 10
top_kmh: 80
