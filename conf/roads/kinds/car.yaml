# A passenger car.
like: van
access: [motorcar, motor_vehicle, vehicle, access]
tonnes: 2.0
height: 1.6
width: 1.8
length: 4.6
top_kmh: 130
u_turns: true
