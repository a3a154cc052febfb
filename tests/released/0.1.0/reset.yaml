# One revision of the low-fare limit, once some high-fare demand has been seen.
model: reset
capacity: 300
horizon: 120  # the length of the booking period, in any unit of time

reset:
  time: 90
  trigger: 0.3  # lower the limit if high-fare demand by then exceeds this share of protected seats
  down: 0.9     # the factor on the limit in that case
  up: 1.1       # and otherwise

low: {fare: 100}  # ample demand; give it a rate to make it random
high:
  fare: 350
  rate: {drift: 0.007, volatility: 0.02}      # requests at time t: drift * t + volatility * W(t)
  late_rate: {drift: 0.016, volatility: 0.1}  # after the reset

recall: callable  # or free; or compensated, with a compensation
recall_price: 110
periods: correlated  # independent is the reading of the paper's tables
