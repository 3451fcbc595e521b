# A MODEL of a working day in a city, with two rush hours. It is not measured anywhere.
# From each time on, a road of these classes is driven at this share of its free-flow speed.
# The shares include the delays at junctions. Slip roads (`*_link`) follow their class.
motorway, trunk:
  {00:00: 0.95, 06:00: 0.85, 07:00: 0.62, 09:00: 0.82, 15:00: 0.74, 16:00: 0.6, 19:00: 0.8, 21:00: 0.92}
primary, secondary:
  {00:00: 0.85, 06:00: 0.75, 07:00: 0.52, 09:00: 0.66, 15:00: 0.6, 16:00: 0.5, 19:00: 0.66, 21:00: 0.8}
tertiary, unclassified:
  {00:00: 0.85, 06:00: 0.78, 07:00: 0.6, 09:00: 0.7, 15:00: 0.66, 16:00: 0.58, 19:00: 0.7, 21:00: 0.8}
other:
  {00:00: 0.8, 07:00: 0.68, 09:00: 0.75, 16:00: 0.68, 19:00: 0.78}
