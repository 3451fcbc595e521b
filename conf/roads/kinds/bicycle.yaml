# A cargo bicycle, which passes queues. Where it must be pushed, it keeps out.
access: [bicycle, vehicle, access]
local: [destination, delivery, customers]
tonnes: 0.2
height: 1.9
width: 0.8
length: 2.5
top_kmh: 18
traffic: false
u_turns: true
kmh:
  primary: 18
  primary_link: 18
  secondary: 18
  secondary_link: 18
  tertiary: 18
  tertiary_link: 18
  unclassified: 17
  residential: 17
  road: 15
  service: 14
  living_street: 10
  cycleway: 18
  track: 12
  path: 10
  ferry: 5
kmh_if_permitted: {trunk: 18, trunk_link: 18, pedestrian: 7, footway: 7, bridleway: 7}
no_stopping: []
open_barriers: ["no", arch, block, bollard, border_control, bump_gate, bus_trap, cattle_grid,
                cycle_barrier, entrance, gate, height_restrictor, kerb, lift_gate, sally_port,
                sliding_gate, sump_buster, swing_gate, toll_booth]
