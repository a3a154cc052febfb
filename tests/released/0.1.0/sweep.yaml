# Many runs from one file: every combination of the axes, once for each case.
description: Callables by high fare, market and kind of demand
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
  high.fare: {from: 200, to: 400, step: 100}  # or a list: [200, 300, 400]
  market:  # an axis with a name of its own, which changes several keys together
    light: {high.demand.market_size: 60, low.demand.market_size: 120}
    medium: {high.demand.market_size: 80, low.demand.market_size: 160}
    heavy: {high.demand.market_size: 100, low.demand.market_size: 200}
    peak: {high.demand.market_size: 150, low.demand.market_size: 300}

cases:  # or the path of a CSV or xlsx file with a case in each row
  P: {}
  NB:
    low.demand: {distribution: negative_binomial, beta: 2}
    high.demand: {distribution: negative_binomial, beta: 10}
