"""Docks: places at which only so many vehicles can load, reload or serve at once.

Called by address, so only problems with docks compile these. Each tour holds a booking for each of
its stays at a dock. A step gives up those of the tours that it has changed, and times these tours
anew around all other bookings. Start reading at `booking.py`.
"""
