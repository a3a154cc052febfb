# Revise the low-fare booking limit once, after some high-fare demand has been seen.
model: reset
capacity: 300
horizon: 120  # the length of the booking period, in any unit of time

reset:
  time: 90      # when the limit is revised
  trigger: 0.3  # lower the limit if high-fare demand by then exceeds this share of protected seats
  down: 0.9     # in that case, multiply the limit by this
  up: 1.1       # otherwise, multiply it by this

low: {fare: 100}  # demand always fills the limit; add a rate to make it random
high:
  fare: 350
  # At time t, requests arrive at the rate drift * t + volatility * W(t), for a Brownian motion W.
  rate: {drift: 0.007, volatility: 0.02}      # before the reset
  late_rate: {drift: 0.016, volatility: 0.1}  # after the reset

# What a customer gets if a lowered limit cancels her booking: the recall price (callable),
# only a refund (free), or the amount under the key compensation (compensated).
recall: callable
recall_price: 110
periods: correlated  # demand before and after the reset; the paper's tables use independent
