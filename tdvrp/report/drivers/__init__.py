"""What a driver takes along: a sheet for paper or a phone, and a GPX file for a navigator."""
