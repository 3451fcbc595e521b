# A week of home care. Each row of the table is a patient, with how often a carer comes.
# Some need two carers at once, by `staff`, and the links keep the hours between two doses.
name: Home care
date: 2030-01-07  # a Monday
days: 5
timezone: Europe/Paris
locations:
  - {id: office, lat: 47.6065, lon: 3.2346}
travel:
  speed_kmh: 30
  profile: {00:00: 1, 07:30: 1.5, 09:00: 1}
vehicles:
  - id: Anna
    start: office
    shift: 07:00-15:00
    skills: [nurse]
    cost_per_hour: 38
    max_total_duration: 35h
    break: {duration: 30min, window: 11:30-13:00}
  - {id: Ben, start: office, shift: 07:00-12:00, days: Mon-Wed, cost_per_hour: 27}
  - {id: Ben, start: office, shift: 10:00-15:00, day: Fri, cost_per_hour: 27}
  - {id: Cleo, start: office, shift: 07:00-11:00, days: [Tue, Thu, Fri], cost_per_hour: 27}
  - {id: Dana, start: office, shift: 07:00-13:00, skills: [nurse], cost_per_hour: 38}
items: patients.csv
links: links.csv
extra_columns: [note]
