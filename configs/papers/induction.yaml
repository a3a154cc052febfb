description: Section 4.4 of the callable paper
model: callable
capacity: 100
low:
  fare: auto
  demand: {distribution: poisson, market_size: 200}
  reservation_price: {distribution: uniform, min: 0, max: 300}
high:
  fare: auto
  demand: {distribution: poisson, market_size: 100}
  reservation_price: {distribution: uniform, min: 0, max: 600}
offer: {perceived_call_probability: 0.06}
cases:
  policy of Table 2: {policy: {booking_limit: 67, recall_price: 231.54}}
  printed optimum: {policy: {booking_limit: 69, recall_price: 241.54}}
  optimum: {}
  optimum without induction: {offer: null}
