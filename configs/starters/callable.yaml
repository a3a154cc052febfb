# Callable tickets: low-fare buyers may let you buy their seat back at a recall price.
# callrm finds the best recall price and the best limit on low-fare sales.
model: callable
capacity: 100

low:  # books first
  fare: 150
  # Half of these 200 people would pay 150, so mean demand is 100. You can write mean: 100 instead.
  # The variance is mean * (1 + beta). Other distributions: poisson, normal, empirical.
  demand: {distribution: negative_binomial, market_size: 200, beta: 2}
  # What a seat is worth to a customer. She accepts the offer if the recall price is higher.
  reservation_price: {distribution: uniform, min: 0, max: 300}
  # Or give [recall price, share who agree] points, and a mean for the demand:
  # participation: [[150, 0], [200, 0.3], [300, 0.8]]

high:  # books later
  fare: 300
  demand: {distribution: negative_binomial, market_size: 100, beta: 10}
  reservation_price: {distribution: uniform, min: 0, max: 600}

# To evaluate your own policy, fix one decision or both:
# policy: {booking_limit: 60, recall_price: 200}
