# Tickets must be called by a deadline, and some high-fare customers (walk-ups) arrive after it.
# With --detail FOLDER, callrm writes how many tickets to call, given the high-fare demand so far.
model: callable
capacity: 100

low:
  fare: 150
  demand: {distribution: negative_binomial, mean: 100, beta: 2}
  participation: [[150, 0], [300, 1]]  # [recall price, share of buyers who accept the offer]
high:
  fare: 300
  demand: {distribution: negative_binomial, mean: 50, beta: 10}
  walk_up_share: 0.2  # the chance that a high-fare request comes after the deadline
