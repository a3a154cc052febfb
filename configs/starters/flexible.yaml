# A flexible ticket: the buyer gets a seat on one of two flights, and you pick which one later.
model: flexible
flights:
  A:
    capacity: 100
    low: {fare: 150, demand: {distribution: poisson, mean: 63.10}}  # first period
    high: {fare: 200, demand: {distribution: poisson, mean: 75}}    # second period
  B:
    capacity: 100
    low: {fare: 150, demand: {distribution: poisson, mean: 28.69}}
    high: {fare: 200, demand: {distribution: poisson, mean: 25}}

# The flexible ticket is sold in the first period. Every buyer counts as a new customer. To model
# customers who switch from a low fare, start from "callrm init flexible-choice".
flexible:
  fare: 117.54
  demand: {distribution: poisson, mean: 46.31}

# How high fares are controlled: static limits, dynamic (request by request), or
# overbooking, which needs a denied_boarding_cost.
control: static

# To evaluate your own booking limits, fix any of them:
# policy: {limit_A: 31, limit_B: 36, limit_flexible: 48}
