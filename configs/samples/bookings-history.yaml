# Describes the synthetic export that "callrm init bookings" prints. Change it to fit your own.
history: bookings.csv  # a CSV or xlsx file, relative to this file
columns:  # On the left is callrm's name, on the right your header. date and fare are required.
  flight: Property  # the flight, hotel or room type; each is fitted separately
  date: Check-in  # or three headers: [year, month, day]
  nights: Nights  # or a list of headers, which are added up
  seats: Rooms
  fare: Rate  # the price of one seat, or of one room for one night
  cancelled: Status
low: {Channel: [Group, Tour]}  # which bookings are low-fare; or by price, as low_below: 90
capacity: {Harbour: 40, Station: 30}  # or one number for all
low_limit: {Harbour: 28, Station: 20}  # your past booking limit on the low fare, if you had one
# fare_covers: [nights, seats]  # if the fare is the price of the whole booking
# holidays: PT  # public holidays of a country, or of a region as in DE-BY
# closed: [2026-01-07 to 2026-02-15]  # closures that the history does not already show
# full_at: 0.97  # count a date as sold out from 97% of its capacity
# participation: [[0, 0], [0.5, 0.3]]  # 30% accept a recall price 50% above the low fare
