# Given today's bookings, how many more high-fare bookings should each flight still accept?
model: flexible
flights:
  A: {capacity: 100, high: {fare: 350, demand: {distribution: poisson, mean: 50}}}
  B: {capacity: 100, high: {fare: 330, demand: {distribution: poisson, mean: 40}}}

booked: {A: 40, B: 62, flexible: 15}  # tickets sold so far
control: overbooking  # or static, dynamic
denied_boarding_cost: 450
