# What does a recall price earn that moves with the callables sold? (Callable paper, section 5.3.)
# The flight is that of the starter "callable", with synthetic demand.
model: callable
capacity: 100
low:
  fare: 150
  demand: {distribution: negative_binomial, market_size: 200, beta: 2}
  reservation_price: {distribution: uniform, min: 0, max: 300}
high:
  fare: 300
  demand: {distribution: negative_binomial, market_size: 100, beta: 10}
  reservation_price: {distribution: uniform, min: 0, max: 600}

sweep:
  menu:
    none: {}  # the paper's fixed recall price and booking limit
    one price: {low.recall_prices: [206.9]}  # the low fare closes by the callables sold
    three prices: {low.recall_prices: [195, 207, 220]}
