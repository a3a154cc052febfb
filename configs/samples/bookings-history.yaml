# Describes the synthetic log that "callrm init bookings" prints. Change it to fit your own export.
history: bookings.csv  # CSV or xlsx, relative to this file
columns:  # callrm's name: your header. Only date and fare are required.
  flight: Property
  date: Check-in  # or three headers: [year, month, day]
  nights: Nights  # a list of headers is added up
  seats: Rooms
  fare: Rate  # for one seat, or one room and night
  cancelled: Status
low: {Channel: [Group, Tour]}  # the bookings at the low fare; or low_below: 90
capacity: {Harbour: 40, Station: 30}  # or one number for all
low_limit: {Harbour: 28, Station: 20}  # where the low fare was closed; leave it out if it never was
# fare_covers: [nights, seats]  # if the fare is the price of the whole booking
# holidays: PT  # a country, or a region as in DE-BY
# closed: [2026-01-07 to 2026-02-15]  # beyond the closed seasons that the history shows
# full_at: 0.97  # the share of capacity from which a departure counts as sold out
# participation: [[0, 0], [0.5, 0.3]]  # [premium as a share of the low fare, share who agree]
