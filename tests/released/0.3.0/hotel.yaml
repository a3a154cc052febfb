# A hotel's June, planned three months ahead. The figures are synthetic.
model: hotel
description: A 60-room hotel in June
rooms: 60
today: 2027-03-01
first_arrival: 2027-06-01
last_arrival: 2027-06-30
walk_cost: 350  # for each room that is turned away on arrival, beside its lost revenue
segments:
  leisure:
    # The requests for each arrival date, with those that will cancel.
    demand: {distribution: negative_binomial, mean: 30, sd: 7}
    rate: 110  # for one room and night
    rate_sd: 20
    nights: {1: 0.4, 2: 0.35, 3: 0.15, 4: 0.1}
    party: {1: 0.9, 2: 0.1}  # rooms
    # [days, share of requests made at most so many days before arrival]
    lead: [[0, 0.01], [7, 0.08], [30, 0.45], [90, 1]]
    # [days before arrival, chance that a booking held then does not stay]
    cancels: [[0, 0.04], [7, 0.12], [30, 0.25], [90, 0.4]]
    offer: buyback
  business:
    demand: {distribution: negative_binomial, mean: 16, sd: 5}
    rate: 210
    rate_sd: 40
    nights: {1: 0.7, 2: 0.25, 3: 0.05}
    lead: [[0, 0.2], [3, 0.6], [14, 0.95], [30, 1]]
    cancels: [[0, 0.08], [14, 0.2]]
offers:
  buyback:
    # [premium as a share of the stay's price, share of guests who agree]
    participation: [[0, 0], [0.5, 0.25], [1.5, 0.45]]
    notice: 0  # days before arrival
# What differs by date. This may also be the name of a spreadsheet.
calendar:
  2027-06-15: {demand: {business: 28}, rate: {business: 280}}  # a trade fair
  2027-06-16: {demand: {business: 24}, rate: {business: 280}}
  2027-06-28: {rooms: 54}
