description: Table 1 of the callable paper
model: callable
capacity: 100
low:
  fare: 150
  demand: {distribution: poisson, market_size: 120}
  reservation_price: {distribution: uniform, min: 0, max: 300}
high:
  fare: 200
  demand: {distribution: poisson, market_size: 60}
  reservation_price: {distribution: uniform, min: 0, max: 600}
sweep:
  high.fare: [200, 300, 400]
  market:  # high / low market size
    60/120: {high.demand.market_size: 60, low.demand.market_size: 120}
    80/160: {high.demand.market_size: 80, low.demand.market_size: 160}
    100/200: {high.demand.market_size: 100, low.demand.market_size: 200}
    150/300: {high.demand.market_size: 150, low.demand.market_size: 300}
cases:
  P: {}
  NB:
    low.demand: {distribution: negative_binomial, beta: 2}
    high.demand: {distribution: negative_binomial, beta: 10}
