# Daily use: given today's bookings, which products should stay open? --detail adds the bid prices.
model: network
# The period that starts now, of the 6 in the curves. At departure, set it to 7 to get each
# ticket's flight and the tickets to call.
from_period: 5

resources:
  morning: {capacity: 40}
  evening: {capacity: 40}

# Demand is synthetic, and covers all 6 periods. booked counts every ticket sold so far, and
# booked_with_offer those among them whose buyers accepted the offer.
products:
  morning-low: {uses: morning, fare: 110, offer: buyback, booked: 28, booked_with_offer: 9,
                demand: {distribution: poisson, mean: 34}, curve: early}
  evening-low: {uses: evening, fare: 100, offer: rebook, moves_to: morning, booked: 14,
                booked_with_offer: 5, demand: {distribution: poisson, mean: 18}, curve: early}
  either: {uses: morning | evening, fare: 80, booked: 12,
           demand: {distribution: poisson, mean: 16}, curve: early}
  morning-high: {uses: morning, fare: 320, booked: 7,
                 demand: {distribution: poisson, mean: 17}, curve: late}
  evening-high: {uses: evening, fare: 280, booked: 3,
                 demand: {distribution: poisson, mean: 12}, curve: late}

curves:  # relative demand in each booking period
  early: [5, 4, 3, 2, 1, 1]
  late: [0, 0, 1, 2, 3, 4]

offers:  # each point is [premium as a share of the fare, share of buyers who accept]
  buyback: {participation: [[0, 0], [1, 0.8]]}
  rebook: {participation: [[0, 0], [0.5, 0.8]]}
policy: {premium_buyback: 0.4, premium_rebook: 0.25}  # as agreed with those who have booked
