# A delivery van of up to 3.5 t. The keys are explained in docs/roads.md.
access: [goods, motorcar, motor_vehicle, vehicle, access]
local: [destination, delivery, customers]
tonnes: 3.5
height: 2.6
width: 2.0
length: 6.0
top_kmh: 120
traffic: true
u_turns: false
kmh:
  motorway: 110
  motorway_link: 60
  trunk: 85
  trunk_link: 50
  primary: 60
  primary_link: 40
  secondary: 50
  secondary_link: 35
  tertiary: 45
  tertiary_link: 30
  unclassified: 35
  residential: 30
  road: 25
  service: 15
  living_street: 10
  ferry: 5
kmh_if_permitted: {pedestrian: 7, track: 15}
no_stopping: [motorway, motorway_link, trunk_link]
open_barriers: ["no", arch, border_control, bump_gate, cattle_grid, entrance, gate,
                height_restrictor, kerb, lift_gate, sally_port, sliding_gate, swing_gate,
                toll_booth]
