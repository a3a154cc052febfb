# Describes the synthetic export that "callrm init stays" prints. Change it to fit your own.
model: hotel
history: stays.csv  # CSV or xlsx, relative to this file
columns:  # callrm's name: your header
  date: Arrival
  nights: Nights  # or checkout
  seats: Rooms
  fare: Rate  # for one room and night
  booked: Booked  # or lead, in days before arrival
  cancelled_on: Cancelled on
  segment: Channel
  # flight: Property  # if the export has several
  # premium: Premium offered  # with callable, the results of a pilot
  # callable: Agreed
capacity: 40
walk_cost: 300  # for each room that is turned away on arrival
participation: [[0, 0], [1, 0.5]]  # [premium as a share of the price, share who agree]
premium: 0.3  # leave it out to have the best one found
notice: 0  # days before arrival
# holidays: PT  # a country, or a region as in DE-BY
