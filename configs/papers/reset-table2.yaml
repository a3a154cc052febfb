description: Table 2 of the reset paper
model: reset
capacity: 300
horizon: 120
reset: {time: 90, trigger: 0.3, down: 0.9, up: 1.1}
low: {fare: 100}
high: {fare: 350}
compensation: 150
recall_price: 150
sweep:
  periods: [independent, correlated]
  case:
    D1:
      high.rate: {drift: 0.003, volatility: 0.01}
      high.late_rate: {drift: 0.008, volatility: 0.03}
    D2:
      high.rate: {drift: 0.007, volatility: 0.02}
      high.late_rate: {drift: 0.016, volatility: 0.1}
    D3:
      high.rate: {drift: 0.011, volatility: 0.03}
      high.late_rate: {drift: 0.024, volatility: 0.17}
  variant:
    R: {recall: free}
    CN: {recall: compensated}
    CL: {recall: callable}
