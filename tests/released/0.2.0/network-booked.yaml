# Daily use: from today's bookings, what to keep open. With --detail, also the bid prices.
model: network
from_period: 5  # the next period; 7, one past the last, asks whom to seat where and whom to call

resources:
  morning: {capacity: 40}
  evening: {capacity: 40}

products:  # demand is synthetic, and for the whole horizon; booked includes those with the offer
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

curves:
  early: [5, 4, 3, 2, 1, 1]
  late: [0, 0, 1, 2, 3, 4]

offers:
  buyback: {participation: [[0, 0], [1, 0.8]]}
  rebook: {participation: [[0, 0], [0.5, 0.8]]}
policy: {premium_buyback: 0.4, premium_rebook: 0.25}  # as agreed with those who have booked
