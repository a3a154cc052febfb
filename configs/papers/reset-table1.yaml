description: Table 1 of the reset paper, whose classical rows are the base
model: reset
capacity: 300
horizon: 120
reset: {time: 90, trigger: 0.4, down: 0.9, up: 1.1}
low: {fare: 100}
high: {fare: 350}
recall: free
sweep:
  periods: [independent, correlated]
cases:
  D1: {high.rate: {drift: 0.004, volatility: 0.02}}
  D2: {high.rate: {drift: 0.01, volatility: 0.04}}
  D3: {high.rate: {drift: 0.016, volatility: 0.07}}
