# Describes the synthetic export that "callrm init stays" prints. Change it to fit your own.
model: hotel
history: stays.csv  # a CSV or xlsx file, relative to this file
columns:  # On the left is callrm's name, on the right your header.
  date: Arrival
  nights: Nights  # or checkout, for a column with the check-out date
  seats: Rooms
  fare: Rate  # the price of one room for one night
  booked: Booked  # the booking date; or lead, for a column of days before arrival
  cancelled_on: Cancelled on
  segment: Channel
  # flight: Property  # if the export has several properties
  # premium: Premium offered  # after a pilot: the premium that each guest was offered
  # callable: Agreed  # after a pilot: whether the guest accepted
capacity: 40
rate_levels: {flex: 150, web: 115, saver: 85}  # the nightly rates that you open and close
walk_cost: 300  # the cost of each booked room that you cannot provide on arrival
participation: [[0, 0], [1, 0.5]]  # [premium as a share of the price, share who accept]
premium: 0.3  # paid on top of the refund in a call; leave it out to have the best one found
notice: 1  # how many days before arrival a call must be made
# holidays: PT  # public holidays of a country, or of a region as in DE-BY
