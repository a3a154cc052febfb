description: Table 3 of the callable paper, with fares from equation (14) in whole units
model: callable
capacity: 100
fare_step: 1
low:
  fare: auto
  demand: {distribution: poisson, market_size: 120}
  reservation_price: {distribution: exponential, mean: 150}
high:
  fare: auto
  demand: {distribution: poisson, market_size: 60}
  reservation_price: {distribution: exponential, mean: 300}
sweep:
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
