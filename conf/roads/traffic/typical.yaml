# A MODEL of a working day in a city, with two rush hours. It is not measured anywhere.
# From each time on, a road of these classes is driven at this share of its free-flow speed.
# Slip roads (`*_link`) follow their class.
motorway, trunk:
  {00:00: 0.95, 06:00: 0.85, 07:00: 0.62, 09:00: 0.82, 15:00: 0.74, 16:00: 0.6, 19:00: 0.8, 21:00: 0.92}
primary, secondary:
  {00:00: 0.85, 06:00: 0.75, 07:00: 0.52, 09:00: 0.66, 15:00: 0.6, 16:00: 0.5, 19:00: 0.66, 21:00: 0.8}
tertiary, unclassified:
  {00:00: 0.85, 06:00: 0.78, 07:00: 0.6, 09:00: 0.7, 15:00: 0.66, 16:00: 0.58, 19:00: 0.7, 21:00: 0.8}
other:
  {00:00: 0.8, 07:00: 0.68, 09:00: 0.75, 16:00: 0.68, 19:00: 0.78}

# Seconds. The first five are those of OSRM's car profile, and the others of Valhalla's costing.
delays:
  traffic_signals: 2
  stop: 2
  give_way: 1
  turn: 7.5      # the sharpest; a right angle takes half of it
  u_turn: 20     # at a dead end
  junction: 0.5  # wherever three roads meet
  toll_booth: 15
  gate: 30
  ferry: 300     # to board

# The highest free-flow speed in km/h, by a way's tags, as in OSRM's car profile.
surfaces:
  surface: {cement: 80, compacted: 80, fine_gravel: 80, paving_stones: 60, metal: 60, bricks: 60,
            sett: 40, wood: 40, grass: 40, grass_paver: 40, gravel: 40, pebblestone: 40, dirt: 40,
            ground: 40, unpaved: 40, cobblestone: 30, clay: 30, earth: 20, stone: 20, rocky: 20,
            sand: 20, mud: 10}
  smoothness: {intermediate: 80, bad: 40, very_bad: 20, horrible: 10, very_horrible: 5}
  tracktype: {grade1: 60, grade2: 40, grade3: 30, grade4: 25, grade5: 20}
