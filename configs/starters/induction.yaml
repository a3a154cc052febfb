# Callable tickets that bring new customers: the chance of being paid the recall price
# attracts people who would not otherwise pay the low fare.
model: callable
capacity: 100

low:
  fare: auto  # both fares are chosen so that mean demand fits the capacity
  demand: {distribution: poisson, market_size: 200}  # demand without the offer
  reservation_price: {distribution: uniform, min: 0, max: 300}
high:
  fare: auto
  demand: {distribution: poisson, market_size: 100}
  reservation_price: {distribution: uniform, min: 0, max: 600}

offer:
  # How likely customers think a call is. Write "rational" if they know the true chance.
  perceived_call_probability: 0.06
  # discount: 5          # taken off the fare of a callable ticket
  # callable_only: true  # withdraws the standard low-fare ticket
