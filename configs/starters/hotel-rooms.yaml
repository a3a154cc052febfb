# A seaside hotel's week, with three types of room. The figures are synthetic.
# "callrm today FILE --out sheet" writes today's controls, with a row for each type.
model: hotel
description: A July week of a 40-room hotel with three room types
today: 2027-06-07
first_arrival: 2027-07-05
last_arrival: 2027-07-11
walk_cost: 400
rooms:
  # A guest may be put for free in the types that hers upgrades to, and in theirs.
  courtyard: {count: 10, upgrades_to: garden, rate_factor: 0.9}
  garden: {count: 14}
  sea: {count: 16, rate_factor: 1.1}
segments:
  agency:
    room: {courtyard: 0.3, garden: 0.3, sea: 0.4}  # the share of requests for each type
    demand: {distribution: negative_binomial, mean: 20, sd: 6}
    rate: 120  # times the type's rate_factor
    rate_sd: 20
    nights: {1: 0.4, 2: 0.4, 3: 0.2}
    lead: [[0, 0.02], [7, 0.2], [28, 1]]
    cancels: [[0, 0.04], [28, 0.3]]
    commission: 0.15  # the share of the price that the channel keeps
    cost: 20  # of one occupied room for one night
    offer: [any-view, buyback]
  direct:
    room: {courtyard: 0.2, garden: 0.4, sea: 0.4}
    demand: {distribution: negative_binomial, mean: 12, sd: 5}
    rate: 220
    rate_sd: 30
    nights: {1: 0.6, 2: 0.4}
    lead: [[0, 0.3], [3, 0.75], [14, 1]]
    cancels: [[0, 0.08], [14, 0.15]]
    cost: 20
    cancellation_fee: 0.5  # the share of the price that a guest pays if she does not come
offers:
  any-view:
    # A flexible offer: the hotel chooses among these types, and the premium is a discount.
    any_of: courtyard | garden | sea
    participation: [[0, 0], [0.05, 0.4], [0.2, 0.7]]
    notice: 0  # she is told her type so many days before arrival
  buyback:
    # A callable offer: the hotel may cancel her stay, and then pays the premium.
    participation: [[0, 0], [0.5, 0.25], [1.5, 0.45]]
calendar:
  2027-07-07: {rooms: {sea: 14}}  # two rooms are being painted
