# Describes the synthetic export that "callrm init stays" prints, with its three types of room.
model: hotel
history: stays.csv
columns:
  date: Arrival
  nights: Nights
  seats: Rooms
  fare: Rate
  booked: Booked
  cancelled_on: Cancelled on
  segment: Channel
  room_type: Room type  # the type that was booked, and not the one that the guest was given
rooms:  # Leave this out to have a draft printed.
  standard: {count: 23, codes: [STD], upgrades_to: sea view}
  sea view: {count: 12, codes: [SEA], upgrades_to: suite}
  suite: {count: 5, codes: [STE]}
commission: {Web: 0.15}  # one share for all segments, or one for each
cost: 20  # of one occupied room for one night
cancellation_fee: {Tour: 0.1}  # the share of the price that a guest pays if she cancels
rate_levels: {flex: 150, web: 115, saver: 85}  # the nightly rates that you open and close
walk_cost: 300
participation: [[0, 0], [1, 0.5]]
premium: 0.3
notice: 1
flexible:  # A guest lets the hotel choose her type, for a discount.
  participation: [[0, 0], [0.3, 0.3]]  # [discount, share who accept]
  premium: 0.1
  notice: 1  # how many days before arrival she is told her type
