# Booking limits, nesting by fare or dynamic control? (Flexible paper, section 4.) Each controls
# the low fares and the flexible ticket. Demand is synthetic.
model: flexible
flights:
  A: &flight
    capacity: 20
    low: {fare: 150, demand: {distribution: poisson, mean: 8}}
    high: {fare: 300, demand: {distribution: poisson, mean: 8}}
  B: *flight

flexible: {fare: 120, demand: {distribution: poisson, mean: 12}}
control: dynamic  # of the high fares, in every run

sweep:
  market:
    even: {}
    uneven: {flights.A.high.demand.mean: 14, flights.B.high.demand.mean: 2}
  flexible.control: [limits, nested, dynamic]
