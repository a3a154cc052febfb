# Calls have a deadline, and some high-fare customers turn up only after it.
# --detail writes how many tickets to call for each early demand.
model: callable
capacity: 100

low:
  fare: 150
  demand: {distribution: negative_binomial, mean: 100, beta: 2}
  participation: [[150, 0], [300, 1]]  # [recall price, share who grant the call]
high:
  fare: 300
  demand: {distribution: negative_binomial, mean: 50, beta: 10}
  walk_up_share: 0.2  # the chance that a request comes after the deadline
