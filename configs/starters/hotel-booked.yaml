# A small hotel's coming week, with its bookings on hand. The figures are synthetic.
# "callrm today FILE --out sheet" writes today's controls, and a page for the manager.
model: hotel
description: The coming week of a 20-room hotel
rooms: 20
today: 2027-06-07
last_arrival: 2027-06-13
walk_cost: 350
segments:
  leisure:
    demand: {distribution: poisson, mean: 10}
    rate: 110
    nights: {1: 0.5, 2: 0.35, 3: 0.15}
    lead: [[0, 0.03], [7, 0.35], [60, 1]]
    cancels: [[0, 0.04], [7, 0.12], [60, 0.3]]
    offer: buyback
  business:
    demand: {distribution: poisson, mean: 6}
    rate: 210
    nights: {1: 0.75, 2: 0.25}
    lead: [[0, 0.25], [3, 0.7], [14, 1]]
    cancels: [[0, 0.08], [14, 0.2]]
offers:
  buyback: {participation: [[0, 0], [0.5, 0.25], [1.5, 0.45]], notice: 0}
policy: {premium_buyback: 0.4}
# This may also be the name of a spreadsheet, with the columns id, arrival, nights and so on.
bookings:
  A101: {arrival: 2027-06-05, nights: 3, rooms: 4, segment: leisure}  # in house
  A102: {arrival: 2027-06-06, nights: 3, rooms: 3, segment: leisure}
  A103: {arrival: 2027-06-07, nights: 2, rooms: 6, segment: business, rate: 195}
  A104: {arrival: 2027-06-07, nights: 1, rooms: 3, segment: business}
  A105: {arrival: 2027-06-07, nights: 1, segment: leisure, rate: 95, callable: true}
  A106: {arrival: 2027-06-07, nights: 2, segment: leisure, rate: 120, callable: true}
  A107: {arrival: 2027-06-07, nights: 3, rooms: 3, segment: leisure}
  A108: {arrival: 2027-06-08, nights: 2, rooms: 2, segment: leisure, callable: true, premium: 0.3}
  A109: {arrival: 2027-06-09, nights: 2, rooms: 5, segment: leisure}
  A110: {arrival: 2027-06-10, nights: 3, rooms: 6, segment: leisure, rate: 100}
  A111: {arrival: 2027-06-11, nights: 2, rooms: 4, segment: leisure}
  A112: {arrival: 2027-06-12, nights: 2, rooms: 3, segment: leisure}
