description: Table 1 of the flexible paper, from the static limits to the overbooking ones
model: flexible
flights:
  A: {capacity: 100, high: {fare: 350, demand: {distribution: poisson, mean: 50}}}
  B: {capacity: 100, high: {fare: 330, demand: {distribution: poisson, mean: 40}}}
booked: {A: 40, B: 62, flexible: 15}
control: overbooking
denied_boarding_cost: 450
cases:
  no overbooking: {control: static}
  first extra seat: {policy: {high_limit_A: 47, high_limit_B: 37}}
  second extra seat: {policy: {high_limit_A: 48, high_limit_B: 37}}
  third extra seat: {policy: {high_limit_A: 48, high_limit_B: 38}}
  total: {}
