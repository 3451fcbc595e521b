#!/bin/sh
# Takes a client through a day. Start the server first, with the same TDVRP_TOKEN:
#   export TDVRP_TOKEN=$(openssl rand -hex 24)
#   tdvrp serve &
#   sh examples/service/day.sh
set -eu
FILE=$(dirname "$0")/day.yaml
URL=${URL:-http://localhost:3000}
curl -fs --retry 600 --retry-delay 1 --retry-connrefused "$URL/health"

call() { curl -sS --fail-with-body -H "Authorization: Bearer $TDVRP_TOKEN" "$@"; }
DAY=$URL/days/monday

# The morning's plan is version 1.
call -X PUT "$DAY" --data-binary @"$FILE"

# A customer asks for three windows, and takes one. That makes version 2.
ORDER='{"id": "C1", "lat": 47.61, "lon": 3.27, "size": {"kg": 40}, "delivery_service": "10min"}'
call "$DAY/quotes" -d '{"order": '"$ORDER"', "windows": ["07:00-07:30", "11:00-12:00", "14:00-15:00"]}'
call "$DAY/bookings" -d '{"order": '"$ORDER"', "window": "14:00-15:00"}'

# The vans report, an order comes in, and another is cancelled.
call "$DAY/events" -d '[{"time": "09:15", "done": "A1"},
  {"time": "11:00", "vehicle": "south", "at": {"lat": 47.57, "lon": 3.25}, "broken": true}]'
call "$DAY/orders" -d '[{"id": "C2", "lat": 47.62, "lon": 3.21, "size": {"kg": 25}}]'
call -X DELETE "$DAY/orders/A3"

# Version 3 takes all that in. Each driver gets a list of changes, and the address of a sheet.
call "$DAY/plans" -d '{"now": "11:05"}'
call "$DAY/drivers?since=2"

# The dispatcher's report, and the day as files for the command line.
call "$DAY/results/report.html" -o report.html
call "$DAY/export" -o monday.zip
